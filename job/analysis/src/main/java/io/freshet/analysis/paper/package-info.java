/** Recomputes the paper's twelve experiments and its two examples of unbounded cost. */
@NullMarked
package io.freshet.analysis.paper;

import org.jspecify.annotations.NullMarked;
