package io.freshet.bench;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A fleet to measure. Costs are linear, which is the full scan's best case.
 *
 * @param distinct whether every source has its own weight and {@code p}, or one of four classes
 */
public record Workload(int size, int budget, boolean distinct, String policy) {
  private static final double[][] CLASSES = {{1, 0.9}, {2, 0.6}, {4, 0.95}, {16, 0.75}};

  public Fleet fleet() {
    return Fleet.of(
        Settings.DEFAULTS.withBudget(budget).withPolicy(policy), sources(Source.DEFAULT_CELL));
  }

  /** Distinct weights are spread evenly in logarithm from 1 to 16, and {@code p} from 0.5 to 1. */
  public List<Source> sources(String cell) {
    SplittableRandom random = new SplittableRandom(1);
    List<Source> sources = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      double weight = distinct ? Math.pow(16, random.nextDouble()) : CLASSES[i % CLASSES.length][0];
      double p = distinct ? random.nextDouble(0.5, 1) : CLASSES[i % CLASSES.length][1];
      sources.add(new Source(cell, "sensor-" + i, new Cost(weight, Cost.AGE.shape()), p));
    }
    return sources;
  }

  public String kind() {
    return distinct ? "distinct" : "classes";
  }
}
