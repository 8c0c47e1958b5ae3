package io.freshet.gateway.clock;

/**
 * The counts that a gateway prints when it ends.
 *
 * @param slots the slots run by the cell that ran the most
 * @param fallbackSlots the slots, over all cells, in which no command came in time
 */
public record GatewayTotals(long slots, long polls, long delivered, long fallbackSlots) {
  public static final GatewayTotals NONE = new GatewayTotals(0, 0, 0, 0);

  public GatewayTotals plus(GatewayTotals other) {
    return new GatewayTotals(
        Math.max(slots, other.slots),
        polls + other.polls,
        delivered + other.delivered,
        fallbackSlots + other.fallbackSlots);
  }
}
