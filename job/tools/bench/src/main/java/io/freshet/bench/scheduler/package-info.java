/** The scheduler alone, under JMH. */
@NullMarked
package io.freshet.bench.scheduler;

import org.jspecify.annotations.NullMarked;
