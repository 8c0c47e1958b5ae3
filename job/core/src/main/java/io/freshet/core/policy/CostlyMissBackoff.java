package io.freshet.core.policy;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.state.PagedRows;

/**
 * Keeps silent sources from taking over a link on which a miss takes more budget than an answer.
 * After such a miss, a source gets a shortest and a longest wait until its next poll.
 */
final class CostlyMissBackoff {
  /** The share of the link for which the sources whose last poll missed are sure to be polled. */
  private static final double PROBE_SHARE = 0.05;

  /**
   * Their share while no source at all answers, so that a miss keeps nobody waiting. The rest is
   * left for any sources that have not had their turn.
   */
  private static final double SILENT_LINK_SHARE = 0.5;

  /** A source that has never answered is taken for dead after this many misses. */
  private static final int MISSES_TO_GIVE_UP = 4;

  /** Until then, each of its waits is this many times as long as the one before. */
  private static final double WAIT_GROWTH = 4;

  private final LinkBeliefs links;
  private final LastPolls lastPolls;

  // Both count slots from the source's last poll, and are 0 unless that was a costly miss.
  private final PagedRows.Float32 shortestWaits;
  private final PagedRows.Float32 longestWaits;

  CostlyMissBackoff(LinkBeliefs links, LastPolls lastPolls, PagedRows rows) {
    this.links = links;
    this.lastPolls = lastPolls;
    this.shortestWaits = rows.new Float32();
    this.longestWaits = rows.new Float32();
  }

  void clear(int row) {
    shortestWaits.set(row, 0);
    longestWaits.set(row, 0);
  }

  /** Sets the waits after a miss that the other estimates have already counted. */
  void onMiss(int row, PollRules sizes, CellLinkState link) {
    if (sizes.missSize() <= sizes.size()) {
      clear(row);
      return;
    }
    boolean nobodyAnswers = lastPolls.isExcused(row) || lastPolls.missedAgainInQuiet(row);
    double longest =
        lastPolls.dither(row)
            * link.missRound()
            / (nobodyAnswers ? SILENT_LINK_SHARE : PROBE_SHARE);
    longestWaits.set(row, (float) longest);
    shortestWaits.set(row, nobodyAnswers ? 0 : (float) (longest * partToWaitOut(row, sizes, link)));
  }

  /** The shortest wait, as a share of the longest. */
  private double partToWaitOut(int row, PollRules sizes, CellLinkState link) {
    if (isUnheard(row)) {
      return StrictMath.pow(WAIT_GROWTH, Math.min(0, links.run(row) - MISSES_TO_GIVE_UP));
    }
    // A source that has answered is probably in an outage, so its index may win it more retries.
    // The delay that a miss causes the others grows with the square of its length, and one that is
    // as long as a pass over all sources gets no such retries.
    double passes = Math.min(1, sizes.missSize() / (link.fleetRound() * link.budget()));
    return links.suspectsDead(row) ? passes * passes : 0;
  }

  /** Whether the source's last poll was a miss that took more budget than an answer. */
  boolean applies(int row) {
    return longestWaits.get(row) > 0;
  }

  boolean hasGivenUpOn(int row) {
    return applies(row) && isUnheard(row) && links.run(row) >= MISSES_TO_GIVE_UP;
  }

  /** Whether the source has never answered, and no stated {@code p} explains its misses. */
  private boolean isUnheard(int row) {
    return !links.hasDelivered(row) && !links.agreesWithStatedP(row);
  }

  double shortestWait(int row) {
    return shortestWaits.get(row);
  }

  double longestWait(int row) {
    return longestWaits.get(row);
  }
}
