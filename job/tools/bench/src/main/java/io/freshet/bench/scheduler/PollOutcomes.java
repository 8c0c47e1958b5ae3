package io.freshet.bench.scheduler;

/** Decides by a cheap hash whether a poll delivers, so that this adds little to the timings. */
final class PollOutcomes {
  private PollOutcomes() {}

  static boolean delivers(long slot, int row, double p) {
    return (((slot + row) * 0x9E3779B97F4A7C15L) >>> 11) * 0x1p-53 < p;
  }
}
