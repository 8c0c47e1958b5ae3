package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.index.WhittleIndex;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The index is the charge at which polling and waiting are equally good. This finds that charge
 * without any formula: by value iteration on the single source, and bisection.
 */
class IndexByValueIterationTest {
  private static final int CAP = 70;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          13x | 1
          13x | 0.5
          x^3/2 | 0.55
          x^0.7 | 0.6
          x^4.5 | 0.75
          10 log(x) | 0.75
          3^x | 0.85
          exp(0.2x) | 0.6
          20 step(7) | 0.5
          2 + x + 50 step(4) | 0.7
          {"table": [0, 0, 1, 5, 5, 40, 41, 45]} | 0.8
          {"markov": {"q": 0.05, "error": "kl"}} | 0.6
          {"markov": {"q": 0.9, "error": "tv"}} | 0.9
          {"lti": {"G": [[1, 1], [0, 1]], "noise": [[0.25, 0.5], [0.5, 1]]}} | 0.7
          {"lti": {"G": [[0.9, 0.3], [-0.3, 0.9]], "noise": [[1, 0], [0, 2]]}} | 0.5
          {"lti": {"G": 1.2, "noise": 1}} | 0.8
          """)
  void findsTheSameIndex(String text, double p) {
    Cost cost = CostReader.parse(text);
    double[] costs =
        IntStream.rangeClosed(0, CAP).mapToDouble(age -> cost.at(Math.max(1, age))).toArray();
    for (int age : new int[] {1, 2, 5}) {
      double cheap = 1e-9;
      double dear = 1e6;
      while (dear > cheap * (1 + 1e-7)) {
        double charge = Math.sqrt(cheap * dear);
        if (pollsAt(age, costs, p, charge)) {
          cheap = charge;
        } else {
          dear = charge;
        }
      }
      assertThat(WhittleIndex.of(cost, age, p))
          .as("at age %d", age)
          .isCloseTo(cheap, withinPercentage(1e-4));
    }
  }

  private static boolean pollsAt(int asked, double[] costs, double p, double charge) {
    // The relative value function: the cost-to-go from each age, minus that from age 1.
    double[] values = new double[CAP + 1];
    for (int round = 0; round < 1000; round++) {
      double gain = costs[1] + Math.min(values[2], charge + (1 - p) * values[2]);
      for (int age = 2; age <= CAP; age++) {
        double older = values[Math.min(age + 1, CAP)];
        // Damp each update by half, or the values of a periodic schedule would never converge.
        values[age] =
            (values[age] + costs[age] + Math.min(older, charge + (1 - p) * older) - gain) / 2;
      }
    }
    return charge < p * values[asked + 1];
  }
}
