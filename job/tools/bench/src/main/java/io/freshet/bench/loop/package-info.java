/** The job between real Kafka topics. */
@NullMarked
package io.freshet.bench.loop;

import org.jspecify.annotations.NullMarked;
