/** Says what would come of any poll, on recorded or on random links. */
@NullMarked
package io.freshet.traces.playback;

import org.jspecify.annotations.NullMarked;
