package io.freshet.core.cost;

import static io.freshet.core.cost.RandomCostDefinitions.lti;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.index.WhittleIndex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks which modes of a linear system count toward its cost and its growth rate. */
class LtiErrorCostTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [[3, 0], [0, 0.5]] | [[0, 0], [0, 2]]
          [[3, 0], [7, 0.5]] | [[0, 0], [0, 2]]
          [[1.75, -1.25], [-1.25, 1.75]] | [[1, 1], [1, 1]]
          """)
  void anUnstableModeThatNoNoiseReachesCostsNothing(String dynamics, String noise) {
    Cost cost = CostReader.parse(lti(dynamics, noise));
    Cost stablePart = CostReader.parse(lti(0.5, 2));
    assertThat(cost.shape().isBoundedAt(0.01)).isTrue();
    assertThat(cost.limit()).isCloseTo(8 / 3.0, withinPercentage(1e-9));
    for (long age : new long[] {1, 3, 100, 1_000_000}) {
      assertThat(WhittleIndex.of(cost, age, 0.1))
          .isCloseTo(WhittleIndex.of(stablePart, age, 0.1), withinPercentage(1e-9));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          [[3, 0.001], [0, 0.5]] | [[0, 0], [0, 2]]
          [[3, 0], [0, 0.5]] | [[1e-20, 0], [0, 2]]
          """)
  void oneThatNoiseReachesAtAllSetsTheLimitOnP(String dynamics, String noise) {
    UnweightedCost shape = CostReader.parse(lti(dynamics, noise)).shape();
    assertThat(shape.leastP()).isCloseTo(8 / 9.0, within(1e-12));
    assertThat(shape.isBoundedAt(0.88)).isFalse();
    assertThat(shape.isBoundedAt(0.89)).isTrue();
  }

  @Test
  void aRepeatedEigenvalueOnTheUnitCircleIsCubicAndBoundedAtAnyP() {
    Cost vehicle = CostReader.parse(lti("[[1, 1], [0, 1]]", "[[0.25, 0.5], [0.5, 1]]"));
    assertThat(vehicle.at(2000) / vehicle.at(1000)).isCloseTo(8, within(0.001));
    assertThat(vehicle.shape().isBoundedAt(1e-9)).isTrue();
  }

  @Test
  void aRotationCostsTheAge() {
    Cost rotation = CostReader.parse(lti("[[0.6, 0.8], [-0.8, 0.6]]", "[[1, 0], [0, 0]]"));
    assertThat(rotation.limit()).isInfinite();
    assertThat(WhittleIndex.of(rotation, 1000, 0.001))
        .isCloseTo(WhittleIndex.of(Cost.AGE, 1000, 0.001), withinPercentage(1e-7));
  }
}
