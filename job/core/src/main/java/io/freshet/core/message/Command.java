package io.freshet.core.message;

import java.util.List;

/** What the gateway should poll in a slot, best first. */
public record Command(String cell, long slot, List<Poll> polls) {
  /**
   * One source to poll.
   *
   * @param index the policy's score; infinite past the range of a double
   * @param size the units of budget that it is expected to take if it is answered
   * @param missSize the same if it is not
   */
  public record Poll(String source, long age, double index, int size, int missSize) {
    public Poll(String source, long age, double index) {
      this(source, age, index, 1, 1);
    }
  }

  /** The units of budget that the polls take together. */
  public long units() {
    return polls.stream().mapToLong(Poll::size).sum();
  }
}
