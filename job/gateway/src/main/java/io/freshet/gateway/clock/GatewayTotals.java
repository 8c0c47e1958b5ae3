package io.freshet.gateway.clock;

/**
 * What a gateway did.
 *
 * @param slots the most that any cell had
 * @param fallbackSlots in how many slots, over all cells, it chose the polls itself
 */
public record GatewayTotals(long slots, long polls, long delivered, long fallbackSlots) {
  public static final GatewayTotals NONE = new GatewayTotals(0, 0, 0, 0);

  public GatewayTotals and(GatewayTotals other) {
    return new GatewayTotals(
        Math.max(slots, other.slots),
        polls + other.polls,
        delivered + other.delivered,
        fallbackSlots + other.fallbackSlots);
  }
}
