package io.freshet.traces.playback;

import it.unimi.dsi.fastutil.HashCommon;

/** Stateless random numbers: a draw depends only on a key and a position, not on call order. */
public final class StatelessRandom {
  private static final long GOLDEN = 0x9E3779B97F4A7C15L;

  private StatelessRandom() {}

  /** Derives the key of an independent random sequence from a seed and a name. */
  public static long key(long seed, String name) {
    long key = HashCommon.murmurHash3(seed + GOLDEN);
    for (int i = 0; i < name.length(); i++) {
      key = HashCommon.murmurHash3(key + GOLDEN * (name.charAt(i) + 1));
    }
    return key;
  }

  /** Returns the number at a position of the key's sequence, uniform in [0, 1). */
  public static double uniform(long key, long position) {
    return (HashCommon.murmurHash3(key + GOLDEN * position) >>> 11) * 0x1p-53;
  }
}
