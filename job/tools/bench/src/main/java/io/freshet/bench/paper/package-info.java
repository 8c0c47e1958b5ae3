/** How long the solver and the lower bound take. */
@NullMarked
package io.freshet.bench.paper;

import org.jspecify.annotations.NullMarked;
