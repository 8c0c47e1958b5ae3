/** What the job takes in heap, state and start-up time. */
@NullMarked
package io.freshet.bench.footprint;

import org.jspecify.annotations.NullMarked;
