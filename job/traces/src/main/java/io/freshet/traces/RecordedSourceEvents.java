package io.freshet.traces;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Collects one source's polls, receipts, joins and leaves while a recording is read. */
final class RecordedSourceEvents {
  /** Marks a poll that missed. A delivered poll is stored as its sample's age in slots. */
  static final long MISSED = Long.MAX_VALUE - 1;

  private static final long UNANSWERED = Long.MAX_VALUE;

  private final Long2LongOpenHashMap outcomes = new Long2LongOpenHashMap(0);
  private final SortedMap<Long, Boolean> presentFrom = new TreeMap<>();
  private @Nullable Source source;

  /** Returns the source's latest definition, or null if the job was never given one. */
  @Nullable Source source() {
    return source;
  }

  void put(long slot, Source described) {
    source = described;
    presentFrom.put(slot, true);
  }

  void remove(long slot) {
    presentFrom.put(slot, false);
  }

  void polled(long slot) {
    outcomes.putIfAbsent(slot, UNANSWERED);
  }

  /** Stores a poll's outcome. If a poll has several receipts, the freshest delivery counts. */
  void received(Receipt receipt) {
    long outcome = receipt.delivered() ? Math.max(0, receipt.polled() - receipt.sampled()) : MISSED;
    outcomes.mergeLong(receipt.polled(), outcome, Math::min);
  }

  boolean hasReceipts() {
    return outcomes.values().longStream().anyMatch(outcome -> outcome != UNANSWERED);
  }

  /**
   * Converts the recorded events into the form that a replay uses.
   *
   * @param timedOut whether an unanswered poll of the given slot counts as a miss
   * @param renumbered maps a recorded slot to a replayed one, as a replay has no gaps in its slots
   */
  TopicRecordingTrace.RecordedSource toReplay(
      String cell, String id, LongPredicate timedOut, LongUnaryOperator renumbered) {
    long[] presenceChanges = source == null ? new long[] {0} : presenceChanges(renumbered);
    Map<Long, Long> reports =
        source != null && source.rules().push() ? sampleAgeBySlot(renumbered) : Map.of();
    return new TopicRecordingTrace.RecordedSource(
        cell, id, source, outcomes(timedOut), presenceChanges, reports);
  }

  private long[] outcomes(LongPredicate timedOut) {
    return outcomes
        .keySet()
        .longStream()
        .sorted()
        .filter(slot -> outcomes.get(slot) != UNANSWERED || timedOut.test(slot))
        .map(slot -> Math.min(outcomes.get(slot), MISSED))
        .toArray();
  }

  private Map<Long, Long> sampleAgeBySlot(LongUnaryOperator renumbered) {
    Map<Long, Long> ages = new HashMap<>();
    outcomes.forEach(
        (slot, outcome) -> {
          if (outcome < MISSED) {
            ages.merge(renumbered.applyAsLong(slot), outcome, Math::min);
          }
        });
    return ages;
  }

  private long[] presenceChanges(LongUnaryOperator renumbered) {
    LongArrayList presenceChanges = new LongArrayList();
    presentFrom.forEach(
        (slot, present) -> {
          long from = renumbered.applyAsLong(slot);
          if (present != (presenceChanges.size() % 2 == 1)) {
            if (!presenceChanges.isEmpty() && presenceChanges.topLong() == from) {
              presenceChanges.popLong();
            } else {
              presenceChanges.add(from);
            }
          }
        });
    return presenceChanges.toLongArray();
  }
}
