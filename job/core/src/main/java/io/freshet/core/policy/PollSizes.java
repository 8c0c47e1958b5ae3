package io.freshet.core.policy;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.state.PagedRows;

/**
 * Learns how much of the budget each source's answers and misses take, from the sizes in its
 * receipts. Until a size has been measured the stated one stands in, and takes no heap.
 */
final class PollSizes {
  /** Each measurement moves the estimate by this share of the difference. */
  private static final float LEARNING_RATE = 0.25f;

  private final SourceTable sources;

  // Both are moving averages in units of budget, or 0 before the first measurement.
  private final PagedRows.Float32 answers;
  private final PagedRows.Float32 misses;

  /** The units that each source's next poll should take, or 0 if that is its stated size. */
  private final PagedRows.Float64 expected = PagedRows.unstored().new Float64();

  PollSizes(SourceTable sources, PagedRows rows) {
    this.sources = sources;
    this.answers = rows.new Float32();
    this.misses = rows.new Float32();
  }

  void reset(int row) {
    answers.set(row, 0);
    misses.set(row, 0);
  }

  /** Learns from a receipt. It is {@code late} if its poll was counted as a miss before. */
  void learn(int row, Receipt receipt, boolean late) {
    if (receipt.size() > 0) {
      average(receipt.delivered() ? answers : misses, row, (float) receipt.size());
    } else if (late && receipt.delivered() && misses.get(row) > 0) {
      // An answer that comes after its time-out has held the link for as long as a miss does.
      average(answers, row, misses.get(row));
    }
  }

  private static void average(PagedRows.Float32 means, int row, float size) {
    float mean = means.get(row);
    means.set(row, mean == 0 ? size : mean + LEARNING_RATE * (size - mean));
  }

  /** Works out the size that {@link #index} divides by, from the chance that a poll is answered. */
  void expect(int row, double answerChance) {
    double size = rules(row).expectedSize(answerChance);
    expected.set(row, size == sources.rules(row).size() ? 0 : size);
  }

  /** The Whittle index for each unit of budget that the source's next poll should take. */
  long index(int row, long age, double p) {
    double size = expected.get(row);
    return size == 0
        ? sources.index(row, age, p)
        : Score.over(WhittleIndex.score(sources.shape(row), sources.weight(row), age, p), size);
  }

  /** The source's rules, with the learned sizes in place of the stated ones. */
  PollRules rules(int row) {
    PollRules stated = sources.rules(row);
    if (answers.get(row) == 0 && misses.get(row) == 0) {
      return stated;
    }
    int size = answers.get(row) > 0 ? Math.round(answers.get(row)) : stated.size();
    int unmeasuredMiss = stated.missSize() == stated.size() ? size : stated.missSize();
    return stated.withSizes(
        size, misses.get(row) > 0 ? Math.round(misses.get(row)) : unmeasuredMiss);
  }
}
