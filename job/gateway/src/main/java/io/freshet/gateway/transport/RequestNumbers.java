package io.freshet.gateway.transport;

import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Numbers the polls and remembers recent ones, so that an answer can be matched to its poll. */
public final class RequestNumbers {

  public record Request(long number, Device device, long slot) {}

  private static final int REMEMBERED = 1 << 17;

  private final @Nullable Request[] latest = new Request[REMEMBERED];

  /** The last number used. It starts at random, so answers to other gateway runs match no poll. */
  private int last = ThreadLocalRandom.current().nextInt(1 << 30);

  /** Numbers a poll. The number fits a signed 32-bit int, since some firmware reads no more. */
  public long next(Device device, long slot) {
    last = last == Integer.MAX_VALUE ? 1 : last + 1;
    latest[last % REMEMBERED] = new Request(last, device, slot);
    return last;
  }

  public @Nullable Request find(long number) {
    Request request = latest[Math.floorMod(number, REMEMBERED)];
    return request != null && request.number == number ? request : null;
  }
}
