package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Metrics;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;

/** The delivery probabilities and dead links that a policy has learned, by source index. */
public final class LinkEstimates {
  private final Int2DoubleOpenHashMap ps = new Int2DoubleOpenHashMap();
  private final BitSet dead = new BitSet();

  LinkEstimates() {}

  /** Adds one cell's estimates. {@code first} is the fleet-wide index of its first source. */
  void add(int first, List<Source> cell, Metrics.Health health) {
    Map<String, Double> byId = new HashMap<>();
    health.links().forEach(link -> byId.put(link.id(), link.p()));
    Set<String> suspected = new HashSet<>(health.suspectedDead());
    for (int i = 0; i < cell.size(); i++) {
      Double p = byId.get(cell.get(i).id());
      if (p != null) {
        ps.put(first + i, p.doubleValue());
      }
      dead.set(first + i, suspected.contains(cell.get(i).id()));
    }
  }

  /** Whether there are no estimates, as with a policy that does not learn. */
  public boolean isEmpty() {
    return ps.isEmpty() && dead.isEmpty();
  }

  public OptionalDouble p(int source) {
    return ps.containsKey(source) ? OptionalDouble.of(ps.get(source)) : OptionalDouble.empty();
  }

  public boolean suspectsDead(int source) {
    return dead.get(source);
  }

  public IntStream suspectedDead() {
    return dead.stream();
  }
}
