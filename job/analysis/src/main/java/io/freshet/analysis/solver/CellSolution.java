package io.freshet.analysis.solver;

import io.freshet.core.bound.LowerBound;
import io.freshet.core.text.UserText;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The solver's results for one cell.
 *
 * @param bound the lower bound on the long-run cost, even if the horizon is finite
 * @param reason why {@code optimal} or {@code whittle} is null, if one is
 */
public record CellSolution(
    String cell,
    int sources,
    LowerBound bound,
    @Nullable ExactCost optimal,
    @Nullable ExactCost whittle,
    @Nullable String reason) {
  static final String HAS_RULES = "the solver does not allow for size, minInterval or push";

  /** Returns {@code reason} as a full sentence that names the cell. */
  Optional<String> explanation() {
    String verdict =
        HAS_RULES.equals(reason)
            ? " cannot be solved exactly: "
            : " is too large to solve exactly: ";
    return Optional.ofNullable(reason).map(why -> "cell " + UserText.quoted(cell) + verdict + why);
  }
}
