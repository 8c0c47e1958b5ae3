/** Numerical tools for costs: numbers beyond the range of a double, and fast long sums. */
@NullMarked
package io.freshet.core.number;

import org.jspecify.annotations.NullMarked;
