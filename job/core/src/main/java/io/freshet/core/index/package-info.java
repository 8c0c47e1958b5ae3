/** The paper's Whittle index, and the problem of a single source from which it is derived. */
@NullMarked
package io.freshet.core.index;

import org.jspecify.annotations.NullMarked;
