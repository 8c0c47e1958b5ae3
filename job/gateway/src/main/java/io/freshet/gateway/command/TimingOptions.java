package io.freshet.gateway.command;

import static java.util.Objects.requireNonNullElse;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.SlotLength;
import io.freshet.gateway.clock.SlotTiming;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that time the slots and polls of real devices, under any transport. */
final class TimingOptions {
  private static final Duration SECOND = Duration.ofSeconds(1);

  @Option(
      names = "--bus",
      description =
          "The link carries one request at a time in each cell, and each poll's time is measured.")
  private boolean bus;

  @Option(
      names = "--spread",
      description = "Send a slot's polls at even gaps over the slot, not all at once.")
  private boolean spread;

  @Option(
      names = "--lock-step",
      description = "End each slot when its polls are answered or missed, not after --slot-length.")
  private boolean lockStep;

  @Option(
      names = "--command-wait",
      paramLabel = "TIME",
      description =
          "Poll round-robin if a command takes longer. Default: half a slot; in lock-step 1s.")
  private @Nullable Duration commandWait;

  @Option(
      names = "--answer-timeout",
      paramLabel = "TIME",
      description =
          "A poll is missed after this long. Default: the fleet's pollTimeout; in lock-step, on a"
              + " bus or for a Modbus request 1s.")
  private @Nullable Duration answerTimeout;

  /** Checks the flags. Both --slot-length and --pace default to the fleet's slot length. */
  SlotTiming timing(SlotLength ofFleet, @Nullable Duration slotLength, @Nullable Duration pace) {
    checkPositive("--slot-length", slotLength);
    checkPositive("--command-wait", commandWait);
    checkPositive("--answer-timeout", answerTimeout);
    if (lockStep ? slotLength != null : pace != null && !pace.isZero()) {
      throw new BadInputException(
          "use --slot-length for slots of a fixed length, or else --lock-step, with --pace if you"
              + " wish");
    }
    if (lockStep && spread) {
      throw new BadInputException("--spread needs slots of a fixed length; leave out --lock-step");
    }
    if (lockStep) {
      return new SlotTiming(
          true,
          false,
          bus,
          requireNonNullElse(pace, ofFleet.duration()),
          requireNonNullElse(commandWait, SECOND),
          requireNonNullElse(answerTimeout, SECOND));
    }
    Duration length =
        requireNonNullElse(slotLength, ofFleet.isStated() ? ofFleet.duration() : SECOND);
    checkPositive("for a gateway, slotLength", length);
    Duration wait = requireNonNullElse(commandWait, length.dividedBy(2));

    return new SlotTiming(
        false, spread, bus, length, wait, requireNonNullElse(answerTimeout, SlotTiming.NO_TIMEOUT));
  }

  private static void checkPositive(String flag, @Nullable Duration time) {
    if (time != null && time.toMillis() < 1) {
      throw new BadInputException(flag + " must be at least 1ms");
    }
  }
}
