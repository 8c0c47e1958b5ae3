/** Reads recorded traces, and plays them as a fleet's devices and links. */
@NullMarked
package io.freshet.traces;

import org.jspecify.annotations.NullMarked;
