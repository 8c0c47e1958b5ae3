/** The fault drill. It works from outside, through the scripts in deploy/, as an operator would. */
@NullMarked
package io.freshet.deploy.drill;

import org.jspecify.annotations.NullMarked;
