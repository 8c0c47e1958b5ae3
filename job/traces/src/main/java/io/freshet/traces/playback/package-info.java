/** Supplies the outcomes of polls, from a recorded trace or from random links. */
@NullMarked
package io.freshet.traces.playback;

import org.jspecify.annotations.NullMarked;
