/** Plays a fleet against a scheduler, and keeps the score. */
@NullMarked
package io.freshet.analysis.simulation;

import org.jspecify.annotations.NullMarked;
