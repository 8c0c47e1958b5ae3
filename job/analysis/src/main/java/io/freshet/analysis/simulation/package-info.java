/** Simulates a fleet under a scheduler, and measures ages and costs. */
@NullMarked
package io.freshet.analysis.simulation;

import org.jspecify.annotations.NullMarked;
