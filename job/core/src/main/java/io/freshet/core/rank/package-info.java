/** Finds the sources with the highest scores without looking at them all. */
@NullMarked
package io.freshet.core.rank;

import org.jspecify.annotations.NullMarked;
