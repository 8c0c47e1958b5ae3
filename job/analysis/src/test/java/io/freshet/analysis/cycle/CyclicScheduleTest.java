package io.freshet.analysis.cycle;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.analysis.paper.PaperExperiment;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.core.fleet.TestFleets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Checks the strong-switch and index structure of the paper's cycles, and of counterexamples. */
class CyclicScheduleTest {
  @ParameterizedTest
  @ValueSource(strings = {"A1", "B1", "C1", "D1", "E1", "F1"})
  void indexTablesPlayThePapersOptimalCycles(PaperExperiment setting) {
    CyclicSchedule cycle =
        FleetSolver.solve(setting.fleet(), FleetSolver.LONG_RUN).cells().get(0).optimal().cycle();
    assertThat(cycle.isStrongSwitch()).isTrue();
    List<List<Integer>> tables = CycleIndexTables.of(cycle).orElseThrow();
    assertThat(tables).allSatisfy(table -> assertThat(table).isSorted());
    int[] ages = IntStream.range(0, tables.size()).map(source -> cycle.age(0, source)).toArray();
    for (int slot = 0; slot < 2 * cycle.length(); slot++) {
      int[] indices =
          IntStream.range(0, ages.length)
              .map(source -> tables.get(source).get(ages[source] - 1))
              .toArray();
      int highest = Arrays.stream(indices).max().orElseThrow();
      for (int source = 0; source < ages.length; source++) {
        assertThat(indices[source] == highest)
            .isEqualTo(cycle.polls(slot % cycle.length(), source));
        ages[source] = indices[source] == highest ? 1 : ages[source] + 1;
      }
    }
  }

  @Test
  void pollingEachTwiceInARowIsNoIndexPolicy() {
    // s1 is polled at ages (1, 2), yet passed over at (2, 1).
    CyclicSchedule cycle =
        new CyclicSchedule(TestFleets.of(1, "x@1; x@1").sources(), new int[] {1, 1, 2, 2});
    assertThat(cycle.meanCost()).isEqualTo(3.5);
    assertThat(cycle.isStrongSwitch()).isFalse();
    assertThat(CycleIndexTables.of(cycle)).isEmpty();
  }

  @Test
  void aSourceThatIsNeverPolledCostsItsLimit() {
    CyclicSchedule cycle =
        new CyclicSchedule(TestFleets.of(1, "x@1; 3step(9)@1").sources(), new int[] {1});
    assertThat(cycle.meanCost()).isEqualTo(4);
    assertThat(CycleIndexTables.of(cycle)).contains(List.of(List.of(1), List.of(0)));
  }
}
