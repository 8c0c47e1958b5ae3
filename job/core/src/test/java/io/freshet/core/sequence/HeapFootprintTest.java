package io.freshet.core.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeapFootprintTest {
  private static final int PLAIN = 1000;

  /**
   * The heap that is charged for a source, against the size of the objects that it really takes.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        ", 'push': true",
        ", 'minInterval': %d",
        ", 'cost': '1.%d*t'",
        ", 'cost': '1.%1$d*t', 'minInterval': '%1$ds'",
        ", 'cost': 'x + 1.%d*x^2'",
        ", 'address': 'hall/device-%d'",
        ", 'size': 2, 'missSize': 9",
        ", 'params': {'host': 'meter-%d.example'}"
      })
  void aSourceIsChargedAboutWhatItTakes(String fields) {
    Pipeline job = new Pipeline(FleetReader.read("{slotLength: 1s, budget: 50, sources: [a]}"), 1);
    long[] few = addAndMeasure(job, fields, 0, 2 * PLAIN);
    long[] many = addAndMeasure(job, fields, 2 * PLAIN, 8 * PLAIN);

    assertThat((double) (many[0] - few[0]) / (many[1] - few[1]))
        .as("charged over taken")
        .isBetween(1.0, 2.0);
  }

  /**
   * Adds sources and polls them all. Returns the bytes that are charged, and those that are taken.
   */
  private static long[] addAndMeasure(Pipeline job, String fields, int from, int to) {
    FleetSettings settings = FleetReader.read("{slotLength: 1s, sources: []}").settings();
    for (int number = from; number < to; number++) {
      String message = "{'id': 's%d'%s}".formatted(number, fields.formatted(number + 1000));
      job.send(MessageReader.sourceChange(message.replace('\'', '"').getBytes(UTF_8), settings));
    }
    List<Receipt> receipts = List.of();
    for (long slot = from; slot < from + 600; slot++) {
      job.send(receipts.toArray(Receipt[]::new))
          .send(Tick.of(Source.DEFAULT_CELL, slot, receipts.size()));
      receipts =
          job.last().polls().stream()
              .map(poll -> Receipt.of(Source.DEFAULT_CELL, job.last().slot(), poll.source(), true))
              .toList();
    }
    assertThat(job.rejects).isEmpty();
    return new long[] {job.chargedBytes(), job.takenBytes()};
  }

  @Test
  void theFirstSourcesOfACellAreChargedForItsBudgetBeforeTheyAreTaken() {
    Pipeline job = new Pipeline("{budget: 1000, sources: [a]}");
    job.allowance = use -> 2 * HeapFootprint.CELL + 4 * PLAIN * HeapFootprint.SOURCE;
    for (int count : new int[] {PLAIN, 10}) {
      String message = "{\"id\": \"s\", \"count\": " + count + "}";
      job.send(MessageReader.sourceChange(message.getBytes(UTF_8), FleetSettings.DEFAULTS));
    }
    assertThat(job.rejects)
        .singleElement()
        .satisfies(
            reject -> {
              assertThat(reject.reason()).startsWith(HeapFootprint.NO_ROOM);
              assertThat(reject.origin().offset()).as("the larger group").isZero();
            });
  }
}
