package io.freshet.bench.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The first seeds of the simulation. {@code deploy/bench pipeline} runs a thousand. */
class PipelineFaultSimulationTest {
  static LongStream seeds() {
    return LongStream.rangeClosed(1, 48);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void theInvariantsHold(long seed) {
    assertThat(new PipelineFaultSimulation(seed).run()).isEmpty();
  }
}
