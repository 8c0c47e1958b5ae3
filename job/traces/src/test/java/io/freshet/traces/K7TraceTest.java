package io.freshet.traces;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.traces.playback.LinkPlayback;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class K7TraceTest {
  /** Three rounds of three packets. Node 1 is not heard in the second, nor node 2 in the first. */
  static final String K7 =
      """
      {"location": "lab", "channels": [11, 12], "node_count": 3}
      datetime,src,dst,channel,mean_rssi,pdr,tx_count
      2026-01-11T16:00:00.0,1,5,11,-70,1.0,3
      2026-01-11T16:00:20.0,5,1,11,-70,1.0,3
      2026-01-11T16:01:10.0,2,5,12,-70,1.0,3
      2026-01-11T16:02:00.0,2,5,11,-70,1.0,3
      2026-01-11T16:02:10.0,1,5,11,-70,1.0,3
      """;

  private static final TraceSettings SINK = TraceSettings.UNSTATED.withSink("5");

  @Test
  void aBurstWithNoRowWasNotHeard() {
    ParsedTrace read = ParsedTrace.of(K7, SINK);

    assertThat(read.picture()).isEqualTo("1 000xxx000 | 2 xxx000000");
    assertThat(read.notes()).isEmpty();
  }

  @Test
  void theOrderOfTheRowsAndRepeatsDoNotMatter() {
    List<String> lines = new ArrayList<>(K7.lines().toList());
    lines.addAll(List.copyOf(lines.subList(2, 5)));
    Collections.reverse(lines.subList(2, lines.size()));

    assertThat(ParsedTrace.of(String.join("\n", lines), SINK).picture())
        .isEqualTo(ParsedTrace.of(K7, SINK).picture());
  }

  @Test
  void nodesWrittenAsDecimalsAreTheSameNodes() {
    assertThat(ParsedTrace.of(K7.replace(",1,5,", ",1.0,5.0,"), SINK).picture())
        .isEqualTo(ParsedTrace.of(K7, SINK).picture());
  }

  @Test
  void outcomesAreDrawnFromTheRatioAndTheSeed() {
    ParsedTrace read = ParsedTrace.of(K7.replace("1.0,3", "0.3,2000"), SINK);
    LongFunction<List<Long>> delivered =
        seed -> {
          LinkPlayback playback = read.trace().play(read.sources(), seed);
          return LongStream.range(0, 2000)
              .filter(slot -> playback.poll(0, slot) == slot)
              .boxed()
              .toList();
        };

    assertThat(delivered.apply(1))
        .hasSizeBetween(540, 660)
        .isEqualTo(delivered.apply(1))
        .isNotEqualTo(delivered.apply(2));
  }

  @Test
  void withoutAKnownSinkItSuggestsSome() {
    assertThatThrownBy(() -> ParsedTrace.of(K7))
        .hasMessageContaining("--sink, such as '5' (hears 2)");
    assertThatThrownBy(() -> ParsedTrace.of(K7, SINK.withSink("9")))
        .hasMessageContaining("no link leads into node '9'");
  }
}
