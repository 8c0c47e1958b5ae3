package io.freshet.bench.scheduler;

/** The outcomes of polls, drawn as cheaply as can be so that they blur no ratio. */
final class RandomLinks {
  private RandomLinks() {}

  static boolean delivers(long slot, int row, double p) {
    return (((slot + row) * 0x9E3779B97F4A7C15L) >>> 11) * 0x1p-53 < p;
  }
}
