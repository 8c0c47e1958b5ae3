package io.freshet.drill;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The drill's check must see each kind of loss. */
class RecordingCheckerTest {
  /** Ages are 1, 1, 2 for a and 1, 2, 3 for b, so the cost is 4 + 14. */
  private static final String RUN =
      """
      ticks {"slot":0,"receipts":0}
      commands {"slot":0,"polls":[{"source":"a"}]}
      receipts {"slot":0,"source":"a","delivered":true}
      ticks {"slot":1,"receipts":1}
      commands {"slot":1,"polls":[{"source":"b"}]}
      commands {"polls":[{"source":"b"}],"slot":1}
      ticks {"slot":2,"receipts":0,"ignored":true}
      commands {"slot":2,"polls":[{"source":"b"}]}
      metrics {"slot":2,"slots":3,"totalCost":18,"meanCost":6,"meanAge":1.6666666666667,\
      "maxAge":3,"polls":2,"delivered":1}
      """;

  @Test
  void passesAWholeRun() throws IOException {
    assertThat(faultsOf(RUN)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          commands {"slot":2 | lost {"slot":2 | slot 2 has no command
          ticks {"slot":1    | lost {"slot":1 | slot 1 has no tick
          "b"}],"slot":1     | "a"}],"slot":1 | two different commands
          receipts {         | lost {         | not those that were announced
          "totalCost":18     | "totalCost":19 | totalCost is reported as 19
          "maxAge":3,        | ''             | maxAge is reported as NaN
          metrics {          | lost {         | no metrics
          """)
  void namesWhatIsWrong(String right, String wrong, String fault) throws IOException {
    assertThat(faultsOf(RUN.replace(right, wrong))).anyMatch(found -> found.contains(fault));
  }

  private static List<String> faultsOf(String run) throws IOException {
    RecordingChecker cell =
        new RecordingChecker(Map.of("a", age -> age, "b", age -> (double) age * age));
    for (String line : run.lines().toList()) {
      String[] parts = line.split(" ", 2);
      cell.add(parts[0], new ObjectMapper().readTree(parts[1]));
    }
    return cell.faults();
  }
}
