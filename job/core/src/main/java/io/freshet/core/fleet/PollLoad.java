package io.freshet.core.fleet;

/** How many sources of a cell can be polled, and the budget units needed to poll each once. */
public record PollLoad(long sources, long units) {
  public static final PollLoad NONE = new PollLoad(0, 0);

  /** The load after one source's {@link PollRules#units()} change; 0 means no such source. */
  public PollLoad change(int before, int after) {
    return new PollLoad(
        sources + Integer.signum(after) - Integer.signum(before), units + after - before);
  }

  public PollLoad plus(PollLoad other) {
    return new PollLoad(sources + other.sources, units + other.units);
  }
}
