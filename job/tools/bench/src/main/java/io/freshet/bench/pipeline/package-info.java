/**
 * A seeded simulation of the whole pipeline, with no threads, network or clock. A seed that fails
 * can be run again alone.
 */
@NullMarked
package io.freshet.bench.pipeline;

import org.jspecify.annotations.NullMarked;
