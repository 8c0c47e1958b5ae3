package io.freshet.core.message;

import java.util.List;

/** What the gateway should poll in a slot, best first. */
public record Command(String cell, long slot, List<Poll> polls) {
  /**
   * One source to poll.
   *
   * @param index the policy's score; infinite past the range of a double
   */
  public record Poll(String source, long age, double index) {}
}
