/** Runs a recording through the Flink job again. */
@NullMarked
package io.freshet.cli.audit;

import org.jspecify.annotations.NullMarked;
