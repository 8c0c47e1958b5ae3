/** The schedules that repeat on reliable links, and the structure that the paper proves of them. */
@NullMarked
package io.freshet.analysis.cycle;

import org.jspecify.annotations.NullMarked;
