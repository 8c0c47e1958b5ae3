package io.freshet.analysis.report;

import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.simulation.SourceResult;
import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Selects the sources that the HTML report has room for: first those that the user named, then in
 * turn the costliest, the most polled and those with the weakest links.
 */
final class ReportedSources {
  private static final int MAX_LISTED = 20_000;
  private static final int MAX_CHARTED = 40;

  private final int[] listed;
  private final int[] charted;

  ReportedSources(List<PolicyOutcome> ranked, PolicyRankingCost measure, List<String> watched) {
    List<SourceResult> best = ranked.get(0).result().sources();
    Set<Integer> chosen = new LinkedHashSet<>();
    for (String id : watched) {
      IntStream.range(0, best.size()).filter(i -> best.get(i).id().equals(id)).forEach(chosen::add);
    }
    int named = chosen.size();
    // Order first by the cost that policies are ranked on. On a trace that leaves out dead links,
    // so the age chart opens on a source whose link works.
    List<int[]> orders =
        List.of(
            descending(best.size(), i -> measure.of(ranked.get(0), i)),
            descending(best.size(), i -> (double) best.get(i).polls()),
            descending(best.size(), i -> best.get(i).meanCost()),
            descending(best.size(), i -> -measure.links().share(i)));
    for (int rank = 0; rank < best.size() && chosen.size() < MAX_LISTED; rank++) {
      for (int[] order : orders) {
        chosen.add(order[rank]);
      }
    }
    this.charted = chosen.stream().limit(Math.max(named, MAX_CHARTED)).mapToInt(i -> i).toArray();
    this.listed = chosen.stream().mapToInt(i -> i).sorted().toArray();
  }

  /** Returns the indexes of the sources in the report's tables, ascending. */
  IntStream listed() {
    return Arrays.stream(listed);
  }

  /** Returns the indexes of the sources that the age chart offers, the most interesting first. */
  IntStream charted() {
    return Arrays.stream(charted);
  }

  int placeInList(int source) {
    return Arrays.binarySearch(listed, source);
  }

  private static int[] descending(int count, IntToDoubleFunction key) {
    int[] order = IntStream.range(0, count).toArray();
    double[] keys = Arrays.stream(order).mapToDouble(key).toArray();
    IntArrays.stableSort(order, (a, b) -> Double.compare(keys[b], keys[a]));
    return order;
  }
}
