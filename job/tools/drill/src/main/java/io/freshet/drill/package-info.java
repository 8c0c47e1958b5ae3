/** The fault drill. It works from outside, through the scripts in deploy/, as an operator would. */
@NullMarked
package io.freshet.drill;

import org.jspecify.annotations.NullMarked;
