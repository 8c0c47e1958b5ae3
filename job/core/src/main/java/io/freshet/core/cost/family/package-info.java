/** The families of cost functions, each with its own formula for sums and for the index. */
@NullMarked
package io.freshet.core.cost.family;

import org.jspecify.annotations.NullMarked;
