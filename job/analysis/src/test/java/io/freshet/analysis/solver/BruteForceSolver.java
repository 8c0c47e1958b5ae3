package io.freshet.analysis.solver;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.WhittleIndex;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Computes the mean cost over a short horizon by enumerating every possible history. */
final class BruteForceSolver {
  private final List<Source> sources;
  private final int budget;
  private final boolean optimal;
  private final Map<List<Integer>, Double> known = new HashMap<>();

  private BruteForceSolver(Fleet fleet, boolean optimal) {
    this.sources = fleet.sources();
    this.budget = fleet.settings().budget();
    this.optimal = optimal;
  }

  static double meanCost(Fleet fleet, int horizon, boolean optimal) {
    return new BruteForceSolver(fleet, optimal).toGo(Collections.nCopies(fleet.size(), 1), horizon)
        / horizon;
  }

  private double toGo(List<Integer> ages, int slots) {
    List<Integer> key = Stream.concat(ages.stream(), Stream.of(slots)).toList();
    if (slots > 0 && !known.containsKey(key)) {
      List<Integer> older = ages.stream().map(age -> age + 1).toList();
      double now = numbers().mapToDouble(i -> sources.get(i).cost().at(ages.get(i))).sum();
      known.put(
          key,
          now
              + choices(ages)
                  .mapToDouble(polls -> after(polls, older, slots - 1))
                  .min()
                  .orElseThrow());
    }
    return known.getOrDefault(key, 0.0);
  }

  private Stream<List<Integer>> choices(List<Integer> ages) {
    if (optimal) {
      return IntStream.range(0, 1 << ages.size())
          .filter(set -> Integer.bitCount(set) <= budget)
          .mapToObj(set -> numbers().filter(i -> (set >> i & 1) == 1).toList());
    }
    Comparator<Integer> urgency =
        Comparator.comparingDouble(
            i -> WhittleIndex.of(sources.get(i).cost(), ages.get(i), sources.get(i).p()));
    return Stream.of(
        numbers()
            .sorted(
                urgency.thenComparing(ages::get).reversed().thenComparing(i -> sources.get(i).id()))
            .limit(budget)
            .toList());
  }

  private double after(List<Integer> polls, List<Integer> ages, int slots) {
    if (polls.isEmpty()) {
      return toGo(ages, slots);
    }
    List<Integer> fresh = new ArrayList<>(ages);
    fresh.set(polls.get(0), 1);
    List<Integer> rest = polls.subList(1, polls.size());
    double p = sources.get(polls.get(0)).p();
    return p * after(rest, fresh, slots) + (p == 1 ? 0 : (1 - p) * after(rest, ages, slots));
  }

  private Stream<Integer> numbers() {
    return IntStream.range(0, sources.size()).boxed();
  }
}
