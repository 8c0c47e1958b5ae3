package io.freshet.core.policy;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;

/**
 * Scores the sources of a {@link SourceTable}; the highest are polled. A new policy is one class
 * and one line in {@link Policies}.
 *
 * <p>A score may depend only on the slot, on that source's own row and history, and on the {@link
 * CellLinkState} at the time of its outcomes. That is what makes the result independent of
 * sharding, and lets the ranker leave most sources unread. Sources that joined in the same slot
 * with the same cost, sizes and {@code p} must score alike until something is heard of them.
 */
public interface Policy {
  /** The source's priority in this slot, as a {@link Score}. It changes no state. */
  long score(int row, long slot);

  /**
   * An upper bound on the score in the slots {@code from} through {@code until}, provided that the
   * source has no poll or receipt. The default suits a score that never falls while a source waits.
   */
  default long ceiling(int row, long from, long until) {
    return score(row, until);
  }

  /** Whether the older source wins a tie. If not, or if that ties too, the id decides. */
  default boolean breaksTiesByAge() {
    return true;
  }

  /** Whether the score depends on the cost or the stated {@code p}. */
  default boolean weighsCost() {
    return true;
  }

  /**
   * The delivery probability in the Whittle index of a source that has not been polled yet, or NaN
   * if the policy does not score such a source by that index.
   */
  default double untriedP(int row) {
    return Double.NaN;
  }

  /** The units of budget by which the Whittle index of a source not yet polled is divided. */
  default double untriedSize(int row, PollRules stated) {
    return stated.size();
  }

  /** A source's rules, with any sizes that the policy has learned in place of the stated ones. */
  default PollRules asLearned(int row, PollRules stated) {
    return stated;
  }

  /** Makes room for rows below {@code capacity}. */
  default void resize(int capacity) {}

  /** Called at the start of each slot, before its receipts and time-outs. */
  default void onSlot(CellLinkState link) {}

  /** Called when a new source is given this row, which a removed one may have had before. */
  default void onJoin(int row) {}

  /** Called for each row after a restore, once the policy's stored columns have been loaded. */
  default void onRestore(int row) {}

  /** The source's cost or stated {@code p} has changed. */
  default void onRevise(int row, double formerP) {}

  /**
   * Called for each receipt, before the source's sample in the {@link SourceTable} is updated.
   *
   * @param late whether the poll had timed out before, and so was counted as a miss
   */
  default void onReceipt(int row, Receipt receipt, boolean late) {}

  /** The poll of slot {@code polled} went unanswered. */
  default void onTimeout(int row, long polled) {}

  /** The learned delivery probability, or NaN if the policy learns none. */
  default double learnedP(int row) {
    return Double.NaN;
  }

  default boolean suspectsDead(int row, long slot) {
    return false;
  }
}
