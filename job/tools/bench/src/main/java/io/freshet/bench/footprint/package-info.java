/** Benchmarks of the job's heap use, checkpoint size, CPU time and start-up time. */
@NullMarked
package io.freshet.bench.footprint;

import org.jspecify.annotations.NullMarked;
