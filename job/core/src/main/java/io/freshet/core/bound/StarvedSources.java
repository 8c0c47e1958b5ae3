package io.freshet.core.bound;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.index.ThresholdPolicy;
import io.freshet.core.text.UserText;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Finds the sources that will never be polled, because their index stays too low. */
public final class StarvedSources {
  /** A source whose index reaches this fraction of the optimal charge still gets polls. */
  private static final double MARGIN = 0.99;

  private static final int MAX_NAMES = 5;

  private StarvedSources() {}

  /** Only the policies that rank by the Whittle index can starve a source. */
  public static boolean canHappenUnder(FleetSettings settings) {
    return List.of("adaptive", "whittle").contains(settings.policy());
  }

  /** Returns one warning for each cell that has starved sources. */
  public static List<String> warnings(Fleet fleet) {
    if (!canHappenUnder(fleet.settings())
        || fleet.groups().stream().noneMatch(StarvedSources::hasBoundedCost)) {
      return List.of();
    }
    return fleet.cells().values().stream().flatMap(cell -> warning(cell).stream()).toList();
  }

  private static Optional<String> warning(Fleet cell) {
    LowerBound bound = LowerBound.ofCell(cell);
    LowerBound lenient = new LowerBound(bound.cost(), MARGIN * bound.charge());
    List<SourceGroup> starved =
        cell.groups().stream()
            .filter(group -> hasBoundedCost(group) && Double.isFinite(bound.cost()))
            .filter(group -> lenient.thresholdOf(group.template()) == ThresholdPolicy.NEVER)
            .toList();
    if (starved.isEmpty()) {
      return Optional.empty();
    }
    int count = starved.stream().mapToInt(SourceGroup::size).sum();
    String names =
        starved.stream()
            .flatMap(SourceGroup::sources)
            .limit(MAX_NAMES)
            .map(source -> UserText.quoted(source.id()))
            .collect(Collectors.joining(", "));
    String name = starved.get(0).template().cell();
    return Optional.of(
        "%s%s%s will never be polled at budget %d while others can be: the cost levels off below what a poll is worth to the other sources. Raise that cost, add a small term such as 0.01*x, or raise the budget"
            .formatted(
                names,
                count > MAX_NAMES ? " and " + (count - MAX_NAMES) + " more" : "",
                name.equals(Source.DEFAULT_CELL) ? "" : " of cell " + UserText.quoted(name),
                cell.settings().budget()));
  }

  private static boolean hasBoundedCost(SourceGroup group) {
    Cost cost = group.template().cost();
    return !group.template().rules().push()
        && (cost.weight() == 0 || Double.isFinite(cost.limit()));
  }
}
