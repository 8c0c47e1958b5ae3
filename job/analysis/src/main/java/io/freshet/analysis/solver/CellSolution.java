package io.freshet.analysis.solver;

import io.freshet.analysis.bound.LowerBound;
import org.jspecify.annotations.Nullable;

/**
 * What is known of the best schedule for one cell.
 *
 * @param bound always of the long run, whatever the horizon
 * @param reason why {@code optimal} or {@code whittle} is missing
 */
public record CellSolution(
    String cell,
    int sources,
    LowerBound bound,
    @Nullable Exact optimal,
    @Nullable Exact whittle,
    @Nullable String reason) {}
