/** Numbers beyond the range of a double, which steep costs reach after a long wait. */
@NullMarked
package io.freshet.core.number;

import org.jspecify.annotations.NullMarked;
