package io.freshet.analysis.comparison;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.traces.Trace;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CostFloorTest {
  @Test
  void theFloorFetchesEverySampleInItsOwnSlot(@TempDir Path folder) throws IOException {
    String log = "device,time\na,1000\nb,1015\na,1039.9\nb,1020\na,1090\na,1090\nb,1045\n";
    Trace trace =
        TraceReader.read(
            Files.writeString(folder.resolve("log"), log), TraceSettings.UNSTATED, note -> {});

    assertThat(
            CostFloor.of(trace, trace.fleet(Cost.AGE).sources(), 10, 1, source -> true)
                .orElseThrow()
                .result()
                .sources())
        .extracting(SourceResult::meanAge)
        .containsExactly((6 + 21) / 9.0, (1 + 1 + 2) / 3.0);
  }
}
