package io.freshet.core.policy;

import static io.freshet.core.fleet.Source.UNSTATED;
import static io.freshet.core.policy.OneSource.MISS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.core.number.Score;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdaptivePolicyTest {
  private final SplittableRandom random = new SplittableRandom(4);

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.3, 0.9, 0.99, 1})
  void scoresAsWhittleWhileTheReceiptsAgreeWithTheStatedP(double p) {
    OneSource source = new OneSource("x^2", p);
    for (int poll = 0; poll < 2000; poll++) {
      assertThat(source.score()).isEqualTo(source.table.index(source.row, source.age(), p));
      assertThat(source.isSuspected()).isFalse();
      source.answers(random.nextDouble() < p ? "#" : ".");
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 0.15", "0, 0.8", "0.95, 0.4", "0.2, 0.9", "1, 0.7"})
  void learnsThePThatTheLinkHas(double stated, double real) {
    OneSource source = new OneSource("x", stated);
    source.compete(100_000, 20, slot -> random.nextDouble() < real ? slot : MISS);
    assertThat(source.learnedP()).isCloseTo(real, within(0.06));
  }

  @Test
  void theSameMissesAreNormalOnAWeakLinkAndAnOutageOnAGoodOne() {
    String misses = ".".repeat(15);
    assertThat(new OneSource("x", UNSTATED).answers("....#".repeat(50) + misses).isSuspected())
        .isFalse();
    OneSource good = new OneSource("x", UNSTATED).answers("#########.".repeat(25) + misses);
    assertThat(good.isSuspected()).isTrue();
    assertThat(good.answers("#").isSuspected()).isFalse();
  }

  @Test
  void aLinkThatHasComeBackFromAnOutageIsRetriedForLonger() {
    String good = "#".repeat(300);
    OneSource steady = new OneSource("x", UNSTATED).answers(good + good);
    OneSource fading = new OneSource("x", UNSTATED).answers(good + ".".repeat(30) + "#".repeat(20));
    assertThat(fading.compete(5000, 50, slot -> MISS))
        .isGreaterThan(2 * steady.compete(5000, 50, slot -> MISS));
  }

  @Test
  void retriesInAnOutageComeAtAboutTheSourcesUsualRate() {
    String spell = "#".repeat(100) + ".".repeat(20);
    OneSource source = new OneSource("x", UNSTATED).answers(spell.repeat(4) + "#");
    source.compete(300, 100, slot -> MISS);
    for (int stretch = 0; stretch < 3; stretch++) {
      assertThat(source.compete(500, 100, slot -> MISS)).isBetween(5, 15);
    }
  }

  @Test
  void afterOneDeliveryIn60TriesALongRunOfMissesIsUnremarkable() {
    OneSource source = new OneSource("x", UNSTATED).answers(".".repeat(59) + "#" + ".".repeat(200));

    assertThat(source.isSuspected()).isFalse();
    assertThat(source.score())
        .isGreaterThan(Score.times(source.table.index(source.row, source.age(), 0.004), 0.4));
  }

  @ParameterizedTest
  @CsvSource({"0.002, 800, 2000", "0.02, 5000, 100000"})
  void onlyALinkFarUnderOnePercentIsHeldToItsTurn(double p, int least, int most) {
    OneSource source = new OneSource("x", UNSTATED).answers("#");
    source.compete(100_000, 20, slot -> random.nextDouble() < p ? slot : MISS);

    assertThat(source.compete(20_000, 20, slot -> random.nextDouble() < p ? slot : MISS))
        .isBetween(least, most);
  }

  @Test
  void aDeviceThatIsInstalledLateSoonLosesItsNameAsAWeakLink() {
    assertThat(new OneSource("x", UNSTATED).answers(".".repeat(400) + "#".repeat(40)).learnedP())
        .isGreaterThan(0.7);
  }

  @ParameterizedTest
  @CsvSource({"x, 2", "x, 100", "x, 10000", "x^3, 100", "3^x, 4", "3^x, 1000", "log(x), 100"})
  void aDeadDeviceGetsAFewOfAHealthyOnesPollsAtAnyScale(String cost, long turn) {
    OneSource source = new OneSource(cost, 0.9).answers("#".repeat(100));
    source.compete(100 * turn, turn, slot -> MISS);
    assertThat(source.compete(200 * turn, turn, slot -> MISS)).isBetween(30, 50);
  }

  @Test
  void aLongDeathIsNotHeldAgainstTheLink() {
    OneSource source = new OneSource("x", UNSTATED).answers("#".repeat(300) + ".".repeat(5000));
    assertThat(source.answers("#").learnedP()).isGreaterThan(0.95);
  }

  @Test
  void aLateAnswerIsCountedOnce() {
    OneSource onTime = new OneSource("x", UNSTATED).answers("#.#..#" + "#.");
    OneSource late = new OneSource("x", UNSTATED).answers("#.#..#");
    for (boolean delivered : new boolean[] {true, false}) {
      long polled = late.slot;
      late.slot += 10;
      late.policy.onTimeout(late.row, polled);
      late.answer(polled, delivered ? polled : MISS, true);
    }
    assertThat(late.learnedP()).isCloseTo(onTime.learnedP(), within(1e-6));
  }

  @Test
  void anAnswerThatWasOvertakenDoesNotMakeTheDeviceLookStuck() {
    OneSource source = new OneSource("x", 0.9);
    source.slot = 8;
    source.policy.onTimeout(source.row, 0);
    source.answers("#").answer(0, 0, true);
    assertThat(source.score()).isEqualTo(source.table.index(source.row, 2, 0.9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"x", "x^2", "3^x"})
  void aDeviceStuckOnOneSampleIsOnlyProbedAndIsNotCalledDead(String cost) {
    OneSource source = new OneSource(cost, UNSTATED);
    source.compete(2000, 10, slot -> 0);
    assertThat(source.compete(2000, 10, slot -> 0)).isBetween(20, 55);
    assertThat(source.isSuspected()).isFalse();
    source.compete(100, 10, slot -> slot);
    assertThat(source.compete(2000, 10, slot -> slot)).isBetween(180, 200);
  }

  @Test
  void aPeriodicDeviceIsPolledWhenItsSampleIsDue() {
    OneSource source = new OneSource("x", UNSTATED);
    source.compete(3000, 20, slot -> slot - slot % 50);
    assertThat(source.compete(5000, 20, slot -> slot - slot % 50)).isBetween(100, 125);
    assertThat(source.age()).isLessThanOrEqualTo(52);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 1000})
  void aLagThatNoPollRemovesEarnsNoMorePolls(long laggedFrom) {
    OneSource source = new OneSource("x", UNSTATED);
    source.compete(3000, 10, slot -> slot < laggedFrom ? slot : slot - 50);
    assertThat(source.compete(2000, 10, slot -> slot - 50)).isBetween(150, 200);
  }

  @Test
  void aNewStatedPIsANewPriorButDoesNotRaiseTheDead() {
    OneSource source = new OneSource("x", 0.9).answers("#.".repeat(100) + "#");
    source.restate(0.3);
    assertThat(source.score()).isEqualTo(source.table.index(source.row, 1, 0.3));
    source.answers(".".repeat(200)).restate(0.8);
    assertThat(source.isSuspected()).isTrue();
  }
}
