package io.freshet.core.text;

import java.util.Locale;

/** Formats numbers for tables and messages. */
public final class NumberText {
  private NumberText() {}

  /** Formats a number with about five significant digits. */
  public static String figure(double value) {
    if (Double.isInfinite(value)) {
      return ">1.8e308";
    }
    if (value == 0) {
      return "0";
    }
    double size = Math.abs(value);
    if (size >= 1e10 || size < 1e-3) {
      return String.format(Locale.ROOT, "%.3e", value);
    }
    return String.format(
        Locale.ROOT,
        size >= 1e5 ? "%,.0f" : size >= 100 ? "%,.2f" : size >= 1 ? "%.3f" : "%.4f",
        value);
  }

  /** Formats a count with its noun, as in "1 slot" and "3,750 slots". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** Compares a cost with the best one, as "best", "+3.1%" or "12x". */
  public static String against(double cost, double best) {
    double ratio = cost / best;
    if (cost == best) {
      return Double.isFinite(cost) ? "best" : "-";
    }
    if (!Double.isFinite(ratio)) {
      return "-";
    }
    return ratio < 2
        ? String.format(Locale.ROOT, "+%.1f%%", 100 * (ratio - 1))
        : factor(ratio) + "x";
  }

  /** A signed share, as in "+3.10%", or a dash if it has no value. */
  public static String signedPercent(double share) {
    if (!Double.isFinite(share)) {
      return "-";
    }
    return share >= 10
        ? factor(1 + share) + "x"
        : String.format(Locale.ROOT, "%+.2f%%", 100 * share).replace("-0.00%", "+0.00%");
  }

  public static String percent(double share) {
    if (share > 0 && share < 0.0005) {
      return "<0.1%";
    }
    return String.format(Locale.ROOT, share < 0.0995 ? "%.1f%%" : "%.0f%%", 100 * share);
  }

  public static String factor(double ratio) {
    return String.format(Locale.ROOT, ratio < 10 ? "%.1f" : ratio < 1e7 ? "%,.0f" : "%.1e", ratio);
  }
}
