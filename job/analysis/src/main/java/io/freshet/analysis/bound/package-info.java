/** One source that pays a charge for each poll, and the lower bound that follows for any fleet. */
@NullMarked
package io.freshet.analysis.bound;

import org.jspecify.annotations.NullMarked;
