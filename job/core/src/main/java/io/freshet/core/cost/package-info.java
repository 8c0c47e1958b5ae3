/** Cost functions: what it costs to leave a source at a given age for one slot. */
@NullMarked
package io.freshet.core.cost;

import org.jspecify.annotations.NullMarked;
