/** Runs several policies and budgets on the same link outcomes, and says what came of it. */
@NullMarked
package io.freshet.analysis.comparison;

import org.jspecify.annotations.NullMarked;
