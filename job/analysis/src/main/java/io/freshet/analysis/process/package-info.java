/**
 * Runs the processes behind LTI and Markov costs, and measures the error of a monitor that tracks
 * them.
 */
@NullMarked
package io.freshet.analysis.process;

import org.jspecify.annotations.NullMarked;
