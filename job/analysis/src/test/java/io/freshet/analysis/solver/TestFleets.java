package io.freshet.analysis.solver;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Small fleets for the tests of the solver and the bound. */
public final class TestFleets {
  private TestFleets() {}

  /** Sources s1, s2, ... written as {@code cost@p}, with semicolons between them. */
  public static Fleet of(int budget, String written) {
    List<Source> sources = new ArrayList<>();
    for (String source : written.split(";", -1)) {
      String[] parts = source.split("@", -1);
      sources.add(
          Source.of(
              "s" + (sources.size() + 1),
              CostReader.parse(parts[0]),
              Double.parseDouble(parts[1])));
    }
    return Fleet.of(FleetSettings.DEFAULTS.withBudget(budget), sources);
  }

  /** Costs of any family, on links that deliver at least {@code leastP}. */
  public static Fleet random(Random random, int size, int budget, double leastP) {
    return of(
        budget,
        Stream.generate(
                () ->
                    cost(random)
                        + "@"
                        + (random.nextInt(4) == 0
                            ? 1
                            : leastP + (1 - leastP) * random.nextDouble()))
            .limit(size)
            .collect(Collectors.joining(";")));
  }

  /** A cost of any family, which is bounded for a {@code p} above 0.5. */
  public static String cost(Random random) {
    int weight = 1 + random.nextInt(12);
    int deadline = 2 + random.nextInt(6);
    List<String> costs =
        List.of(
            weight + "x",
            "x^2",
            "x^3/2",
            weight + "x^1.5",
            (weight + 4) + "log(x)",
            "1.8^x",
            "exp(0.3x)",
            "x + " + 5 * weight + "step(" + deadline + ")",
            weight + "step(" + deadline + ")",
            "{\"table\": [0, 1, " + weight + ", " + weight + ", " + 3 * weight + "]}",
            "{\"markov\": {\"q\": " + (0.1 + weight / 50.0) + "}}",
            "{\"lti\": {\"G\": 0.8, \"noise\": " + weight + "}}",
            "{\"lti\": {\"G\": [[1, 1], [0, 1]], \"noise\": [[0.25, 0.5], [0.5, 1]]}}");
    return costs.get(random.nextInt(costs.size()));
  }
}
