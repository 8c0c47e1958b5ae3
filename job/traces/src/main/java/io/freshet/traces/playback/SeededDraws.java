package io.freshet.traces.playback;

import it.unimi.dsi.fastutil.HashCommon;

/** Random numbers that are looked up, not generated in turn: the same question has one answer. */
public final class SeededDraws {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private SeededDraws() {}

  /** The key of a named stream of draws. */
  public static long key(long seed, String name) {
    long key = HashCommon.murmurHash3(seed + GOLDEN);
    for (int i = 0; i < name.length(); i++) {
      key = HashCommon.murmurHash3(key + GOLDEN * (name.charAt(i) + 1));
    }
    return key;
  }

  /** The stream's draw at a position, uniform in [0, 1). */
  public static double uniform(long key, long position) {
    return (HashCommon.murmurHash3(key + GOLDEN * position) >>> 11) * 0x1p-53;
  }
}
