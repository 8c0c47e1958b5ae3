/**
 * The exact optimum and the exact cost of the Whittle policy, by dynamic programming over capped
 * ages.
 */
@NullMarked
package io.freshet.analysis.solver;

import org.jspecify.annotations.NullMarked;
