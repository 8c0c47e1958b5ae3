package io.freshet.traces;

import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import java.util.List;
import java.util.stream.IntStream;

/** Base class for playbacks in which sources join and leave the fleet at known slots. */
abstract class LinkPlaybackWithAbsences implements LinkPlayback {
  private final List<Source> sources;
  private final List<long[]> changes;
  private final int[] next;

  /** The slot of each source's next join or leave, which orders the priority queue. */
  private final long[] nextSlots;

  private final IntHeapPriorityQueue due;

  /** {@code changes} holds, for each source, the slots in which it alternately joins and leaves. */
  LinkPlaybackWithAbsences(List<Source> sources, List<long[]> changes) {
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
