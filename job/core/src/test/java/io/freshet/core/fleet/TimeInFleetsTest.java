package io.freshet.core.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Slot lengths, durations and costs in seconds. */
class TimeInFleetsTest {
  private static final String FLEET =
      """
      sources:
        - {id: a, cost: 3t + 50*step(90s), minInterval: 1200ms}
      pollTimeout: 3s
      metricsEvery: 1m
      slotLength: 500ms
      """;

  @Test
  void durationsAreRoundedUpToSlotsWhereverTheSlotLengthStands() {
    Fleet fleet = FleetReader.read(FLEET);
    Source source = fleet.sources().get(0);
    assertThat(fleet.settings().pollTimeout()).isEqualTo(6);
    assertThat(fleet.settings().metricsEvery()).isEqualTo(120);
    assertThat(source.rules().minInterval()).isEqualTo(3);
    assertThat(source.cost()).isEqualTo(CostReader.parse("1.5x + 50*step(180)"));
  }

  @Test
  void durationsFollowALengthThatOverridesTheFiles() {
    SlotLength second = new SlotLength(1_000_000_000);
    Fleet fleet = FleetReader.read(FLEET, second);
    assertThat(fleet.settings().pollTimeout()).isEqualTo(3);
    assertThat(fleet.sources().get(0).cost()).isEqualTo(CostReader.parse("3x + 50*step(90)"));
    assertThat(FleetReader.read(FLEET).at(second).sources()).isEqualTo(fleet.sources());
  }

  @ParameterizedTest
  @CsvSource({
    "t^2, 0.25x^2",
    "2 T, x",
    "x/10s, x/20",
    "t/10s, x/20",
    "t + step(2 min), x/2 + step(240)",
    "10sqrt(x), 10*x^0.5",
    "exp(t/1m), exp(x/120)"
  })
  void aDurationCountsInTheUnitOfTheAgeBesideIt(String timeBased, String inSlots) {
    Cost cost = CostReader.parse(timeBased, new SlotLength(500_000_000));
    for (long age : new long[] {1, 239, 240}) {
      assertThat(cost.at(age))
          .isCloseTo(CostReader.parse(inSlots).at(age), withinPercentage(1e-10));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "{sources: [{id: a, cost: 2t}]} | source 'a': cost: '2t': t, the age in seconds, needs the"
            + " length of a slot; add a line such as 'slotLength: 1s'",
        "{sources: [{id: a, cost: step(90s)}]} | the duration '90s' needs the length of a slot",
        "{sources: [{id: a, minInterval: 30s}]} | source 'a': minInterval: the duration '30s'"
            + " needs",
        "{pollTimeout: 3s, sources: []} | pollTimeout: the duration '3s' needs",
        "{slotLength: 500, sources: []} | slotLength: '500' is no length of time",
        "{slotLength: 0s, sources: []} | slotLength: it must be above 0",
        "{slotLength: 1ms, pollTimeout: 1h, sources: []} | '1h' is 3600000 slots of 1ms; it must be"
            + " from 1 to 100000",
        "{slotLength: 1s, sources: [{id: a, minInterval: 2 weeks}]} | '2 weeks' is no length of"
            + " time",
        "{slotLength: 1s, sources: [{id: a, cost: x + t/5m}]} | could be slots or seconds"
      })
  void refusesWithTheCure(String fleet, String message) {
    assertThatThrownBy(() -> FleetReader.read(fleet))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({
    "0.0042, 4.2ms",
    "0.45, 450ms",
    "0.9999, 1.0s",
    "59.96, 1m 00s",
    "130, 2m 10s",
    "3599.7, 1h 00m",
    "200000, 2d 08h"
  })
  void showsTimesToTwoOrThreeDigits(double seconds, String shown) {
    assertThat(Durations.rounded(seconds)).isEqualTo(shown);
  }
}
