package io.freshet.analysis.solver;

import io.freshet.core.bound.LowerBound;
import io.freshet.core.text.UserText;
import java.util.Optional;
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
    @Nullable ExactCost optimal,
    @Nullable ExactCost whittle,
    @Nullable String reason) {
  static final String HAS_RULES = "the solver does not allow for size, minInterval or push";

  /** The reason, as a whole sentence. */
  Optional<String> explanation() {
    String verdict =
        HAS_RULES.equals(reason)
            ? " cannot be solved exactly: "
            : " is too large to solve exactly: ";
    return Optional.ofNullable(reason).map(why -> "cell " + UserText.quoted(cell) + verdict + why);
  }
}
