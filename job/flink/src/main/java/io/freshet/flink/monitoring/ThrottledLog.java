package io.freshet.flink.monitoring;

import io.freshet.core.text.UserText;
import java.time.Clock;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.slf4j.Logger;

/** Warns a few times a minute at most, so that a flood of bad input cannot fill the disk. */
public final class ThrottledLog {
  private static final int PER_MINUTE = 10;

  private final Logger log;
  private final Clock clock;
  private long minute;
  private long logged;
  private long withheld;

  public ThrottledLog(Logger log, Clock clock) {
    this.clock = clock;
    this.log = log;
  }

  public void warn(Supplier<String> message) {
    long minuteNow = TimeUnit.MILLISECONDS.toMinutes(clock.millis());
    if (minuteNow != minute) {
      minute = minuteNow;
      logged = 0;
    }
    if (++logged > PER_MINUTE) {
      withheld++;
      return;
    }
    log.warn(
        "{}{}",
        UserText.printable(message.get()),
        withheld > 0 ? " (after " + withheld + " more that were not logged)" : "");
    withheld = 0;
  }
}
