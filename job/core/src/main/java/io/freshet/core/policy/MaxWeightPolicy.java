package io.freshet.core.policy;

import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.LongStream;

/** Scores a source by {@code q * age * cost(age)}, where {@code q} is its recent delivery rate. */
final class MaxWeightPolicy implements Policy {
  record Factory() implements PolicyFactory {
    @Override
    public Policy create(SourceTable sources) {
      return new MaxWeightPolicy(sources);
    }

    @Override
    public long historyBytes() {
      return 8 << 10;
    }
  }

  private static final int WINDOW_SLOTS = 500;
  private static final long[] NONE = {};

  private final SourceTable sources;

  /** Each source's recent polls, each encoded as twice its slot, plus one if it delivered. */
  private final ObjectColumn<long[]> recent;

  /** The rows with a miss among their recent polls. For all others {@code q} is 1. */
  private final BitSet missed = new BitSet();

  MaxWeightPolicy(SourceTable sources) {
    this.sources = sources;
    this.recent =
        sources
            .store()
            .objects(
                PageKind.RECENT_POLLS,
                NONE,
                (polls, out) -> Arrays.stream(polls).forEach(out.writeInt(polls.length)::writeLong),
                in -> LongStream.generate(in::readLong).limit(in.readInt()).toArray());
  }

  @Override
  public long score(int row, long slot) {
    return ceiling(row, slot, slot);
  }

  /** Assumes a delivery rate of 1 if a poll leaves the window by then, as the rate may rise. */
  @Override
  public long ceiling(int row, long from, long until) {
    if (!missed.get(row)) {
      return weighted(row, until, 1);
    }
    int polls = 0;
    long deliveries = 0;
    for (long poll : recent.get(row)) {
      if (isWithinWindow(poll, until)) {
        polls++;
        deliveries += poll & 1;
      } else if (isWithinWindow(poll, from)) {
        return weighted(row, until, 1);
      }
    }
    return weighted(row, until, (deliveries + 1.0) / (polls + 1));
  }

  private long weighted(int row, long slot, double share) {
    long age = sources.age(row, slot);
    long cost = sources.shape(row).valueScore(sources.weight(row), age);
    return sources.perUnit(row, Score.times(cost, share * age));
  }

  private static boolean isWithinWindow(long poll, long slot) {
    return poll >> 1 >= slot - WINDOW_SLOTS;
  }

  @Override
  public void onJoin(int row) {
    recent.set(row, NONE);
    missed.clear(row);
  }

  @Override
  public void onRestore(int row) {
    updateMissed(row);
  }

  private void updateMissed(int row) {
    long allDelivered = 1;
    for (long poll : recent.get(row)) {
      allDelivered &= poll;
    }
    if (missed.get(row) != (allDelivered == 0)) {
      missed.flip(row);
    }
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean late) {
    record(row, receipt.polled(), receipt.delivered());
  }

  @Override
  public void onTimeout(int row, long polled) {
    record(row, polled, false);
  }

  /** Records a poll's outcome. A late answer replaces the miss that its poll was counted as. */
  private void record(int row, long polled, boolean delivered) {
    long[] kept = new long[recent.get(row).length + 1];
    int size = 0;
    long outcome = 2 * polled + (delivered ? 1 : 0);
    for (long poll : recent.get(row)) {
      if (poll >> 1 == polled) {
        outcome |= poll;
      } else if (isWithinWindow(poll, polled)) {
        kept[size++] = poll;
      }
    }
    kept[size++] = outcome;
    recent.set(row, size == kept.length ? kept : Arrays.copyOf(kept, size));
    updateMissed(row);
  }
}
