package io.freshet.core.bound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.TestFleets;
import io.freshet.core.index.DecoupledProblem;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Checks the lower bound against closed forms, and against a simple search over the charge. */
class LowerBoundTest {
  @Property(seed = "1", tries = 60)
  void isTheMaximumOverAllCharges(@ForAll Random random) {
    int size = 1 + random.nextInt(30);
    assertIsTheMaximum(TestFleets.random(random, size, 1 + random.nextInt(size), 0.55));
  }

  @Test
  void isTheMaximumWhereItStartsFromASample() {
    assertIsTheMaximum(TestFleets.random(new Random(1), 2500, 100, 0.55));
  }

  @Test
  void aMillionLikeSourcesTakeTurns() {
    Fleet fleet = FleetReader.read("{budget: 1000, sources: [{id: a, count: 1000000}]}");
    assertThat(LowerBound.ofFleet(fleet)).isCloseTo(1e6 * 1001 / 2, withinPercentage(1e-7));
  }

  @Test
  void eachCellHasItsOwnBudget() {
    Fleet fleet = FleetReader.read("sources: [{id: a, count: 3}, {id: a, count: 5, cell: other}]");
    assertThat(LowerBound.ofFleet(fleet)).isCloseTo(6 + 15, within(1e-7));
  }

  @Test
  void reachesToTheEndOfADoubleAndThenSaturates() {
    assertThat(LowerBound.ofFleet(FleetReader.read("sources: [{id: a, cost: 3^x, count: 500}]")))
        .isCloseTo(1.5 * Math.pow(3, 500), withinPercentage(1e-7));
    assertThat(LowerBound.ofFleet(FleetReader.read("sources: [{id: a, cost: 3^x, count: 1000}]")))
        .isInfinite();
  }

  /** Checks the bound against a ternary search for the charge that maximises the dual function. */
  private static void assertIsTheMaximum(Fleet fleet) {
    double low = -25;
    double high = 40;
    for (int step = 0; step < 60; step++) {
      double third = (high - low) / 3;
      if (dual(fleet, Math.exp(low + third)) <= dual(fleet, Math.exp(high - third))) {
        low += third;
      } else {
        high -= third;
      }
    }
    double maximum = dual(fleet, Math.exp(low));
    assertThat(LowerBound.ofFleet(fleet)).isCloseTo(maximum, within(1e-7 * (1 + maximum)));
  }

  private static double dual(Fleet fleet, double charge) {
    return fleet.sources().stream()
            .mapToDouble(source -> DecoupledProblem.of(source).best(charge).totalCost(charge))
            .sum()
        - fleet.settings().budget() * charge;
  }
}
