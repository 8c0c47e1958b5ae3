package io.freshet.core.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Tick;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapFootprintTest {
  private static final int PLAIN = 1000;

  /** How many sources of this kind fit in the room for so many plain ones, a message each. */
  private static int admitted(String fields) {
    FleetSettings settings = FleetReader.read("{slotLength: 1s, sources: []}").settings();
    Pipeline job = new Pipeline("{slotLength: 1s, sources: [a]}");
    job.allowance = use -> 2 * HeapFootprint.CELL + PLAIN * HeapFootprint.SOURCE;
    int slot = 0;
    while (job.rejects.isEmpty()) {
      String message = "{'id': 's%1$d'%2$s}".formatted(slot, fields.formatted(slot + 2));
      job.send(
          MessageReader.sourceChange(message.replace('\'', '"').getBytes(UTF_8), settings),
          Tick.of(Source.DEFAULT_CELL, slot++, 0));
    }
    return slot;
  }

  /** Each was measured to take at least so many times the heap of a plain source. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        ", 'push': true                                | 1.35",
        ", 'minInterval': %d                           | 1.4",
        ", 'cost': '1.%d*t'                            | 2",
        ", 'cost': '1.%1$d*t', 'minInterval': '%1$ds'  | 2.9",
        ", 'cost': 'x + 1.%d*x^2'                      | 2.8"
      })
  void aSourceWithMoreFieldsIsChargedForThem(String fields, double times) {
    assertThat(admitted(fields) * times).isLessThan(admitted(""));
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
