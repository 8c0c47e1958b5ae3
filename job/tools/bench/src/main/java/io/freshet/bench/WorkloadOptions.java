package io.freshet.bench;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that choose which workloads to measure. */
public final class WorkloadOptions {
  @Option(names = "--sources", split = ",", description = "Fleet sizes.")
  private List<Integer> sizes = List.of();

  @Option(
      names = "--budget",
      split = ",",
      defaultValue = "1,100",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<Integer> budgets;

  @Option(
      names = "--kind",
      split = ",",
      defaultValue = "distinct",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<String> kinds;

  @Option(
      names = "--policy",
      split = ",",
      defaultValue = "adaptive",
      description = "Default: ${DEFAULT-VALUE}.")
  private List<String> policies;

  @Option(
      names = "--cost",
      defaultValue = Workload.LINEAR,
      description = "The cost function; may be repeated. Default: ${DEFAULT-VALUE}.")
  private List<String> costs;

  /** Every combination in which the budget is smaller than the fleet. */
  public List<Workload> workloads(List<Integer> defaultSizes) {
    List<Workload> all = new ArrayList<>();
    for (int size : sizes.isEmpty() ? defaultSizes : sizes) {
      for (int budget : budgets) {
        for (String kind : kinds) {
          for (String policy : policies) {
            costs.forEach(
                cost -> all.add(new Workload(size, budget, kind.equals("distinct"), policy, cost)));
          }
        }
      }
    }
    all.removeIf(workload -> workload.budget() >= workload.size());
    return all;
  }
}
