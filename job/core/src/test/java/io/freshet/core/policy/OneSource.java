package io.freshet.core.policy;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongUnaryOperator;

/** One source under the adaptive policy, with a clock. The rest of the fleet is just a cut-off. */
final class OneSource {
  static final long MISS = Long.MIN_VALUE;

  final SourceTable table = new SourceTable();
  final Policy policy = Policies.named("adaptive").create(table);
  final int row;
  long slot;

  private final String cost;
  private final Map<Integer, byte[]> pages = new HashMap<>();

  OneSource(String cost, double p) {
    this.cost = cost;
    row = table.add(Source.of("s", CostReader.parse(cost), p), -1);
    policy.resize(table.ids().capacity());
    policy.onJoin(row);
  }

  long score() {
    return policy.score(row, slot);
  }

  long age() {
    return table.age(row, slot);
  }

  double learnedP() {
    return policy.learnedP(row);
  }

  boolean isSuspected() {
    return policy.suspectsDead(row, slot);
  }

  /** Polls once a slot, with these outcomes: {@code #} delivers, and anything else misses. */
  OneSource answers(String outcomes) {
    outcomes.chars().forEach(outcome -> answer(slot, outcome == '#' ? slot : MISS, false));
    return this;
  }

  /** An answer arrives in this slot, which ends with it. */
  void answer(long polled, long sampled, boolean late) {
    boolean delivered = sampled != MISS;
    policy.onReceipt(
        row,
        new Receipt(
            Source.DEFAULT_CELL, slot, "s", delivered, polled, delivered ? sampled : polled),
        late);
    table.setSample(row, Math.max(table.sample(row), sampled));
    slot++;
  }

  /**
   * Polls whenever the score reaches that of a healthy source at age {@code turn}.
   *
   * @param device the sample that a poll in a slot brings back
   * @return the number of polls
   */
  int compete(long slots, long turn, LongUnaryOperator device) {
    policy.onSlot(new CellLinkState((double) turn, 0, 0, false));
    long cutOff = Math.max(Score.ZERO + 1, table.index(row, turn, 1));
    int polls = 0;
    for (long end = slot + slots; slot < end; ) {
      if (score() >= cutOff) {
        polls++;
        answer(slot, device.applyAsLong(slot), false);
      } else {
        slot++;
      }
    }
    return polls;
  }

  void restate(double p) {
    double former = table.statedP(row);
    table.describe(row, Source.of("s", CostReader.parse(cost), p));
    policy.onRevise(row, former);
  }

  /** All its pages, as text. */
  Map<Integer, String> state() {
    table.store().save(pages::put);
    Map<Integer, String> text = new TreeMap<>();
    pages.forEach((number, page) -> text.put(number, Arrays.toString(page)));
    return text;
  }

  OneSource restored() {
    table.store().save(pages::put);
    pages.values().removeIf(page -> page.length == 0);
    OneSource copy = new OneSource(cost, table.statedP(row));
    copy.slot = slot;
    copy.pages.putAll(pages);
    copy.table.store().load(pages, number -> true);
    copy.policy.onRestore(row);
    return copy;
  }
}
