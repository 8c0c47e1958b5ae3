package io.freshet.traces.playback;

import io.freshet.core.fleet.Source;
import java.util.List;

/**
 * Independent links that each deliver with the source's probability {@code p}. An outcome depends
 * only on the seed, the source and the slot, so all policies face the same outcomes.
 */
public final class BernoulliLinks implements LinkPlayback {
  private final List<Source> sources;
  private final long[] keys;

  public BernoulliLinks(List<Source> sources, long seed) {
    this.sources = sources;
    this.keys =
        sources.stream()
            .mapToLong(source -> StatelessRandom.key(seed, source.cell() + '/' + source.id()))
            .toArray();
  }

  @Override
  public List<Source> sources() {
    return sources;
  }

  @Override
  public long poll(int source, long slot) {
    return StatelessRandom.uniform(keys[source], slot) < sources.get(source).pOrOne() ? slot : MISS;
  }
}
