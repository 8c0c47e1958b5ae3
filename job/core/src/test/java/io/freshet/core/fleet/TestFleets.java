package io.freshet.core.fleet;

import io.freshet.core.cost.CostReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds fleets for tests, from a short notation or at random. */
public final class TestFleets {
  private TestFleets() {}

  /** Builds sources s1, s2 and so on from text such as {@code "x@0.9; x^2@1"} (cost and p). */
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

  /**
   * Builds a fleet with random costs and with delivery probabilities of at least {@code leastP}.
   */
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

  /** Returns a random cost function whose long-run mean is finite for any {@code p} above 0.5. */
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
