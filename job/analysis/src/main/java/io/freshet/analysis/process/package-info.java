/** Simulates the processes that LTI and Markov costs model, to measure real estimation errors. */
@NullMarked
package io.freshet.analysis.process;

import org.jspecify.annotations.NullMarked;
