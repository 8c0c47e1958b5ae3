package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.traces.recording.RecordingWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TopicRecordingTraceTest {
  /** A recording of a job with the sources a and b. Each line is a topic, a space and a message. */
  static String recording(String lines) {
    Fleet fleet = FleetReader.read("{pollTimeout: 2, sources: [{id: a, cost: 3x}, {id: b}]}");
    String start =
        new String(
            new JobStart(fleet, new MessageTimingLimits(5000, 1000)).toMessages().toList().get(0),
            UTF_8);
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (RecordingWriter writer = new RecordingWriter(file, false)) {
      int offset = 0;
      for (String line : ("starts " + start + "\n" + lines.replace('\'', '"')).lines().toList()) {
        String[] parts = line.split(" ", 2);
        writer.write(
            new RawMessage(
                new MessageOrigin("freshet." + parts[0], 0, offset++, 0),
                parts[1].getBytes(UTF_8)));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.toString(UTF_8);
  }

  static final String RUN =
      """
      commands {'slot':100,'polls':[{'source':'a','age':1,'index':1}]}
      receipts {'slot':100,'source':'a','delivered':true}
      commands {'slot':101,'polls':[{'source':'b','age':2,'index':1}]}
      receipts {'slot':101,'source':'b','delivered':true,'sampled':100}
      commands {'slot':102,'polls':[{'source':'a','age':2,'index':1}]}
      receipts {'slot':102,'source':'a','delivered':false}
      receipts {'slot':102,'source':'a','delivered':false}
      commands {'slot':103,'polls':[{'source':'a','age':3,'index':1}]}
      receipts {'slot':103,'source':'a','delivered':true}
      """;

  @Test
  void eachSourceDrawsItsOutcomesInOrderAndKeepsItsCost() {
    ParsedTrace read = ParsedTrace.of(recording(RUN));

    assertThat(read.trace().slots()).isEqualTo(4);
    assertThat(read.picture(7)).isEqualTo("a 0x00x00 | b 0111111");
    assertThat(read.sources().get(0).cost()).isEqualTo(CostReader.parse("3x"));
    assertThat(read.notes()).isEmpty();
  }

  @Test
  void anUnansweredPollIsAMissUnlessItWasIgnoredOrStillInFlight() {
    String polls =
        LongStream.range(104, 108)
            .mapToObj(
                slot ->
                    "commands {'slot':" + slot + ",'polls':[{'source':'b','age':1,'index':1}]}\n")
            .collect(Collectors.joining());

    assertThat(
            ParsedTrace.of(recording(RUN + polls + "ticks {'slot':105,'ignored':true}")).picture(6))
        .endsWith("b 0x1x1x");
  }

  @Test
  void aRecordingThatHasLostItsHeaderOrItsFleetIsRefused() {
    assertThatThrownBy(() -> ParsedTrace.of("// saved today\n" + recording(RUN)))
        .hasMessageContaining("must start with its format line");
    assertThatThrownBy(
            () -> ParsedTrace.of(recording(RUN).replace("\"pollTimeout\"", "\"timeout\"")))
        .hasMessageContainingAll("line 2", "timeout");
  }

  @Test
  void sourcesComeAndGoAsRecorded() {
    ParsedTrace read =
        ParsedTrace.of(
            recording(
                "sources {'id':'c','slot':102}\nsources {'id':'a','removed':true,'slot':103}\n"
                    + RUN));

    assertThat(read.picture()).isEqualTo("a 0x0. | b 0111 | c ..00");
    assertThat(read.told()).contains("sources with no recorded outcome");
  }

  @Test
  void whatTheJobRejectedIsCountedAndLeftOut() {
    ParsedTrace read =
        ParsedTrace.of(
            recording(
                RUN
                    + "ticks {'slot':1766000000000}\n"
                    + "receipts [1]\n"
                    + "receipts {'slot':101,'source':'z','delivered':true}"));

    assertThat(read.picture()).isEqualTo("a 0x00 | b 0111");
    assertThat(read.told()).contains("unreadable: 1", "did not know them: 1");
  }
}
