/** Keeps users' input from filling the heap: each use gets a share, and the rest is refused. */
@NullMarked
package io.freshet.core.heap;

import org.jspecify.annotations.NullMarked;
