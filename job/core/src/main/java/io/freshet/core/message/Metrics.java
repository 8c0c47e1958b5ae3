package io.freshet.core.message;

import io.freshet.core.text.SlotLength;
import java.util.List;

/**
 * How fresh a cell has been, through {@code slot}. Costs are infinite past the range of a double.
 *
 * @param total figures since the cell's first slot
 * @param interval figures since the last metrics
 * @param graceTimeouts how many slots were decided without a message that they waited for
 * @param linkDown whether the whole link is taken to be down
 * @param stalest the sources with the highest ages, leaving out those suspected dead
 */
public record Metrics(
    String cell,
    long slot,
    SlotLength slotLength,
    long sources,
    Figures total,
    Figures interval,
    long graceTimeouts,
    boolean linkDown,
    List<Costly> costliest,
    List<Stale> stalest,
    Health health) {
  /**
   * Figures over a range of consecutive slots.
   *
   * @param answered the deliveries that answered one of the polls before it timed out
   */
  public record Figures(
      long slots,
      double totalCost,
      double meanAge,
      long maxAge,
      long polls,
      long delivered,
      long answered,
      Airtime airtime) {
    public double meanCost() {
      return totalCost / slots;
    }
  }

  /** A source's cost since it joined, and its age now. */
  public record Costly(String id, double totalCost, long age) {}

  /** A source and its age now. */
  public record Stale(String id, long age) {}

  /** A source's learned delivery probability. */
  public record Link(String id, double p) {}

  /**
   * What the policy has learned. The lists are cut at {@link #LISTED}.
   *
   * @param links the weakest first
   */
  public record Health(long suspectedDeadCount, List<String> suspectedDead, List<Link> links) {
    public static final int LISTED = 1000;
  }
}
