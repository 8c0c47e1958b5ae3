/** Numerical methods for the cost expressions that belong to no family with a formula. */
@NullMarked
package io.freshet.core.cost.piecewise;

import org.jspecify.annotations.NullMarked;
