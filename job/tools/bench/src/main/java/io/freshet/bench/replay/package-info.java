/** How replay scales with the length of a log. */
@NullMarked
package io.freshet.bench.replay;

import org.jspecify.annotations.NullMarked;
