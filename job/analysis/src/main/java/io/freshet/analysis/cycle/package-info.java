/** Cyclic schedules on reliable links, and checks of the structure that the paper proves. */
@NullMarked
package io.freshet.analysis.cycle;

import org.jspecify.annotations.NullMarked;
