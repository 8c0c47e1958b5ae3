/**
 * The benchmarks behind {@code deploy/bench}. Each figure is a ratio to a baseline in the same run.
 */
@NullMarked
package io.freshet.bench;

import org.jspecify.annotations.NullMarked;
