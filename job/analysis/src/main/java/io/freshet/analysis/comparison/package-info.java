/** Runs several policies and budgets on the same link outcomes, and summarises the results. */
@NullMarked
package io.freshet.analysis.comparison;

import org.jspecify.annotations.NullMarked;
