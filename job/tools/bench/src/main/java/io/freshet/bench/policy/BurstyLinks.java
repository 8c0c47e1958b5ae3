package io.freshet.bench.policy;

import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Synthetic links that switch at random between working and outage. Every seventh is dead. */
final class BurstyLinks {
  private BurstyLinks() {}

  /** Links whose outages last {@code outageSlots} slots on average. */
  static LinkPlayback of(List<Source> sources, int outageSlots, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<BitSet> links =
        IntStream.range(0, sources.size())
            .mapToObj(source -> source % 7 == 6 ? new BitSet() : draw(outageSlots, random))
            .toList();
    return LinkPlayback.ofLinks(sources, (source, slot) -> links.get(source).get((int) slot));
  }

  private static BitSet draw(int outageSlots, SplittableRandom random) {
    double p = random.nextDouble(0.2, 1);
    double workingSlots = outageSlots * random.nextDouble(2, 20);
    BitSet delivers = new BitSet();
    boolean good = true;
    for (int slot = 0; slot < PolicyTrial.SLOTS; slot++) {
      delivers.set(slot, good && random.nextDouble() < p);
      good ^= random.nextDouble() * (good ? workingSlots : outageSlots) < 1;
    }
    return delivers;
  }
}
