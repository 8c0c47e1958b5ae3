package io.freshet.gateway.clock;

import io.freshet.core.text.BadInputException;
import java.time.Duration;

/**
 * How a cell's slots are timed.
 *
 * @param lockStep whether a slot lasts until its polls are answered or missed, not for a fixed time
 * @param spread whether the polls of a slot go out at even gaps, not at once
 * @param bus whether the link carries one request at a time, even if the transport does not say so
 * @param slotLength how long a slot lasts; in lock-step, at least
 * @param commandWait how long a tick waits for its command before the gateway polls on its own
 * @param answerTimeout how long a poll waits for its answer
 */
public record SlotTiming(
    boolean lockStep,
    boolean spread,
    boolean bus,
    Duration slotLength,
    Duration commandWait,
    Duration answerTimeout) {
  /** An answer timeout so long that only the fleet's {@code pollTimeout} ends a poll. */
  public static final Duration NO_TIMEOUT = Duration.ofDays(36_500);

  /** Refuses flags that do not suit a cell, whose transport may or may not know it for a bus. */
  public void check(boolean isKnownBus) {
    if (bus || isKnownBus) {
      if (lockStep || spread) {
        throw new BadInputException(
            "a bus sends each poll when the last has ended; leave out --lock-step and --spread");
      }
    } else if (!lockStep && commandWait.compareTo(slotLength) >= 0) {
      throw new BadInputException(
          "--command-wait leaves no time to poll; make it shorter than --slot-length");
    }
  }

  /** How long a request may hold a link that carries one at a time. */
  public Duration requestTimeout() {
    return answerTimeout.equals(NO_TIMEOUT) ? Duration.ofSeconds(1) : answerTimeout;
  }

  /**
   * The time left in the last tick's slot. A restarted gateway must wait this long, or it would
   * spend that slot's budget twice.
   */
  public Duration restOfSlot(Duration sinceLastTick) {
    return lockStep || sinceLastTick.compareTo(slotLength) >= 0
        ? Duration.ZERO
        : sinceLastTick.isNegative() ? slotLength : slotLength.minus(sinceLastTick);
  }
}
