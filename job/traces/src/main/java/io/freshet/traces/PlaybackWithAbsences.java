package io.freshet.traces;

import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.Playback;
import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import java.util.List;
import java.util.stream.IntStream;

/** Walks through the comings and goings of a cell's sources, slot by slot. */
abstract class PlaybackWithAbsences implements Playback {
  private final List<Source> sources;
  private final List<long[]> changes;
  private final int[] next;

  /** The slot of each source's next change, side by side for the queue to compare. */
  private final long[] nextSlots;

  private final IntHeapPriorityQueue due;

  /** Takes for each source the slot in which it joins, that in which it has left, and so on. */
  PlaybackWithAbsences(List<Source> sources, List<long[]> changes) {
    this.sources = sources;
    this.changes = changes;
    this.next = new int[changes.size()];
    this.nextSlots = new long[changes.size()];
    this.due = new IntHeapPriorityQueue((a, b) -> Long.compare(nextSlots[a], nextSlots[b]));
    IntStream.range(0, next.length).forEach(this::queue);
  }

  @Override
  public List<Source> sources() {
    return sources;
  }

  @Override
  public void presence(long slot, Presence presence) {
    while (nextChangeOfPresence() <= slot) {
      int source = due.dequeueInt();
      if (next[source]++ % 2 == 0) {
        presence.join(source);
      } else {
        presence.leave(source);
      }
      queue(source);
    }
  }

  @Override
  public long nextChangeOfPresence() {
    return due.isEmpty() ? Long.MAX_VALUE : nextSlots[due.firstInt()];
  }

  private void queue(int source) {
    if (next[source] < changes.get(source).length) {
      nextSlots[source] = changes.get(source)[next[source]];
      due.enqueue(source);
    }
  }
}
