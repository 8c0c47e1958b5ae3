package io.freshet.core.schedule;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntComparator;
import it.unimi.dsi.fastutil.ints.IntRBTreeSet;
import it.unimi.dsi.fastutil.ints.IntSortedSet;
import java.util.function.IntConsumer;

/** Sources that may not be polled yet because of {@code minInterval}, or ever, as they push. */
final class IneligibleSources {
  static final long FOR_GOOD = Long.MAX_VALUE;

  private final Int2LongOpenHashMap until = new Int2LongOpenHashMap();
  private final IntSortedSet soonestFirst = new IntRBTreeSet((IntComparator) this::compare);

  int size() {
    return until.size();
  }

  void add(int row, long slot) {
    remove(row);
    until.put(row, slot);
    soonestFirst.add(row);
  }

  void remove(int row) {
    if (!until.isEmpty() && until.containsKey(row)) {
      soonestFirst.remove(row);
      until.remove(row);
    }
  }

  private int compare(int a, int b) {
    int order = Long.compare(until.get(a), until.get(b));
    return order != 0 ? order : Integer.compare(a, b);
  }

  long soonest() {
    return until.isEmpty() ? FOR_GOOD : until.get(soonestFirst.firstInt());
  }

  /** Removes the rows that may be polled again by this slot, and passes them to {@code woken}. */
  void wake(long slot, IntConsumer woken) {
    while (!until.isEmpty() && until.get(soonestFirst.firstInt()) <= slot) {
      int row = soonestFirst.firstInt();
      remove(row);
      woken.accept(row);
    }
  }
}
