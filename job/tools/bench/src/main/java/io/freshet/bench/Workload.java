package io.freshet.bench;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import java.util.AbstractList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A generated fleet for the benchmarks.
 *
 * @param distinct true if each source has its own weight and {@code p}; else four pairs are shared
 * @param cost the cost function, which each source multiplies by its weight
 */
public record Workload(int size, int budget, boolean distinct, String policy, String cost) {
  public static final String LINEAR = "x";
  private static final double[][] CLASSES = {{1, 0.9}, {2, 0.6}, {4, 0.95}, {16, 0.75}};
  private static final String PREFIX = "sensor-";

  public Workload(int size, int budget, boolean distinct, String policy) {
    this(size, budget, distinct, policy, LINEAR);
  }

  public Fleet fleet() {
    return Fleet.of(settings(), sources(Source.DEFAULT_CELL));
  }

  public FleetSettings settings() {
    return FleetSettings.DEFAULTS.withBudget(budget).withPolicy(policy);
  }

  /** A list that creates each source when it is read, so that millions take no heap. */
  public List<Source> sources(String cell) {
    UnweightedCost shape = CostReader.parse(cost).shape();
    return new AbstractList<>() {
      @Override
      public Source get(int number) {
        return new Source(cell, idOf(number), new Cost(weightOf(number), shape), pOf(number));
      }

      @Override
      public int size() {
        return size;
      }
    };
  }

  public static String idOf(int number) {
    return PREFIX + number;
  }

  public double pOf(String id) {
    return pOf(Integer.parseInt(id, PREFIX.length(), id.length(), 10));
  }

  /** A source's delivery probability. If {@code distinct}, it is uniform from 0.5 to 1. */
  private double pOf(int number) {
    return distinct ? 0.5 + uniform(2L * number) / 2 : CLASSES[number % CLASSES.length][1];
  }

  /** A source's cost weight. If {@code distinct}, it is log-uniform from 1 to 16. */
  private double weightOf(int number) {
    return distinct ? Math.pow(16, uniform(2L * number + 1)) : CLASSES[number % CLASSES.length][0];
  }

  private static double uniform(long seed) {
    return new SplittableRandom(seed).nextDouble();
  }

  public Workload ofSize(int sources) {
    return new Workload(sources, budget, distinct, policy, cost);
  }

  public String kind() {
    return (distinct ? "distinct" : "classes") + (cost.equals(LINEAR) ? "" : ", " + cost);
  }
}
