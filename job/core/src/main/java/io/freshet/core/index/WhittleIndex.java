package io.freshet.core.index;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.Score;

/**
 * The Whittle index of Tripathi and Modiano, "A Whittle Index Approach to Minimizing Functions of
 * Age of Information". The Whittle policy polls the sources whose indices are highest.
 *
 * <p>Suppose that a single source must pay a charge for each poll (the {@link DecoupledProblem}).
 * Its index {@code W(h)} is the charge at which polling and waiting are equally good at age {@code
 * h}. For a cost {@code f}, a delivery probability {@code p} and {@code q = 1 - p}, the paper
 * finds:
 *
 * <pre>
 * W(h) = h f(h+1) - sum(j=1..h) f(j)                          p = 1: Theorems 1 and 2
 * W(h) = p^2 h sum(k>=1) q^(k-1) f(h+k) - p sum(j=1..h) f(j)  any p: Theorems 7 and 8
 * </pre>
 *
 * <p>Both formulas subtract nearly equal numbers, which loses digits. Written with the increments
 * {@code d(j) = f(j+1) - f(j)}, the same index is a sum of non-negative terms:
 *
 * <pre>
 * W(h) = p (R(h) + h D(h))     R(h) = sum(j=1..h) j d(j)     D(h) = sum(k>=1) q^k d(h+k)
 * </pre>
 *
 * <p>{@code R} is the index of a reliable link, and {@code D} is the expected rise in cost during
 * retries. Each cost family evaluates this stable formula in its {@link UnweightedCost#index}. The
 * series converges only under the paper's bounded-cost condition, {@link
 * UnweightedCost#isBoundedAt}.
 */
public final class WhittleIndex {
  /** A double below this value is so near underflow that its computation may have lost digits. */
  private static final double MIN_ACCURATE_DOUBLE = 1e-290;

  private WhittleIndex() {}

  /** Returns {@code W(age)}, or infinity if the index is too large for a double. */
  public static double of(Cost cost, long age, double p) {
    return Score.toDouble(score(cost, age, p));
  }

  /** Returns {@code W(age)} as a {@link Score}, which keeps its order however large it is. */
  public static long score(Cost cost, long age, double p) {
    return score(cost.shape(), cost.weight(), age, p);
  }

  /**
   * Returns the index of the cost {@code weight * shape}, which is linear in the weight. An index
   * that overflows or underflows a double is computed again in slower arithmetic of unlimited
   * range.
   */
  public static long score(UnweightedCost shape, double weight, long age, double p) {
    double unweighted = shape.index(age, p);
    double index = weight * unweighted;
    return unweighted >= MIN_ACCURATE_DOUBLE && Score.isOrdinary(index)
        ? Score.of(index)
        : Score.of(shape.wideIndex(age, p).times(weight));
  }
}
