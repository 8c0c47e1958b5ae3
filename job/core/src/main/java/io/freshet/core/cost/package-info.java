/** What staleness costs, and the Whittle index that follows from it. */
@NullMarked
package io.freshet.core.cost;

import org.jspecify.annotations.NullMarked;
