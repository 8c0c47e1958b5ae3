package io.freshet.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.api.common.functions.FilterFunction;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class EmbeddedFlinkTest {
  @TempDir Path folder;

  @Test
  void reportsTheRootCauseOfAFailedJobAndThenRunsAnother() {
    try (EmbeddedFlink flink = EmbeddedFlink.start(folder, 1, Map.of())) {
      assertThat(flink.restAddress()).hasHost("127.0.0.1");
      try (RunningJob failing = submit(flink, number -> 1 / (number - 3) > 0)) {
        assertThatThrownBy(failing::awaitFinished)
            .hasMessageMatching("the job failed: .*/ by zero");
      }
      try (RunningJob sound = submit(flink, number -> true)) {
        sound.awaitFinished();
        assertThatThrownBy(sound::checkHealth).hasMessage("the job has stopped");
      }
    }
  }

  private static RunningJob submit(EmbeddedFlink flink, FilterFunction<Long> filter) {
    return flink.submit(
        1,
        Map.of(),
        (env, file) -> env.fromSequence(1, 5).filter(filter).sinkTo(new DiscardingSink<>()));
  }
}
