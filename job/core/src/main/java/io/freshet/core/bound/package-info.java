/** The Lagrangian lower bound on any schedule's cost, and the sources that are never polled. */
@NullMarked
package io.freshet.core.bound;

import org.jspecify.annotations.NullMarked;
