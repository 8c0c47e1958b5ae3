package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.WideNumber;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A cost that rises in steps and is then constant: a constant, {@code step(d)}, or a table. */
public final class StepCost extends UnweightedCost {
  private static final int MAX_TABLE = 100_000;

  /** The cost is {@code levels[i]} from the age {@code ages[i]} until the next step. */
  private final long[] ages;

  private final double[] levels;

  /** At the age just before each step: the index for p = 1, and the cost summed from age 1. */
  private final double[] reliable;

  private final double[] totalBefore;

  private StepCost(String text, long[] ages, double[] levels) {
    super(text);
    this.ages = ages;
    this.levels = levels;
    this.reliable = new double[ages.length];
    this.totalBefore = new double[ages.length];
    for (int i = 0; i < ages.length; i++) {
      reliable[i] = (i == 0 ? 0 : reliable[i - 1]) + rise(i) * (ages[i] - 1);
      totalBefore[i] = i == 0 ? 0 : totalBefore[i - 1] + levels[i - 1] * (ages[i] - ages[i - 1]);
    }
  }

  public static UnweightedCost zero() {
    return new StepCost("0", new long[0], new double[0]);
  }

  public static UnweightedCost step(long age) {
    return new StepCost(age == 1 ? "1" : "step(" + age + ")", new long[] {age}, new double[] {1});
  }

  public static UnweightedCost readTable(Node node) {
    double[] table =
        node.list("table").stream()
            .mapToDouble(item -> item.number("each entry of table"))
            .toArray();
    if (table.length == 0 || table.length > MAX_TABLE) {
      throw new BadInputException(
          "table must list the cost at ages 1, 2, ..., with 1 to " + MAX_TABLE + " entries");
    }
    for (int i = 0; i < table.length; i++) {
      double least = i == 0 ? 0 : table[i - 1];
      if (table[i] < least || table[i] > 1e300) {
        String fault =
            table[i] < 0 ? "is negative" : table[i] < least ? "decreases" : "is past 1e300";
        throw new BadInputException(
            "table %s at age %s (%s); make that entry at least %s and no larger than those after it"
                .formatted(fault, i + 1, format(table[i]), format(least)));
      }
    }
    int[] rises =
        IntStream.range(0, table.length)
            .filter(i -> table[i] > (i == 0 ? 0 : table[i - 1]))
            .toArray();
    return new StepCost(
        "{\"table\":" + format(table) + "}",
        Arrays.stream(rises).mapToLong(i -> i + 1L).toArray(),
        Arrays.stream(rises).mapToDouble(i -> table[i]).toArray());
  }

  @Override
  public double value(long age) {
    int step = lastStepBy(age);
    return step < 0 ? 0 : levels[step];
  }

  @Override
  public double total(long age) {
    int step = lastStepBy(age);
    return step < 0 ? 0 : totalBefore[step] + levels[step] * (age - ages[step] + 1);
  }

  @Override
  public double index(long age, double p) {
    int step = lastStepBy(age + 1);
    double index = step < 0 ? 0 : reliable[step];
    if (p < 1 && step + 1 < ages.length) {
      index += age * Math.exp(Math.log1p(-p) * (ages[step + 1] - 1 - age)) * risesFrom(step + 1, p);
    }
    return p * index;
  }

  /** Long before the first step the index is positive, but too small for a double. */
  @Override
  public WideNumber wideIndex(long age, double p) {
    int next = lastStepBy(age + 1) + 1;
    if (p == 1 || next == ages.length || (next > 0 && reliable[next - 1] > 0)) {
      return WideNumber.of(index(age, p));
    }
    return WideNumber.exp(Math.log1p(-p) * (ages[next] - 1 - age))
        .times(p * age)
        .times(risesFrom(next, p));
  }

  @Override
  public double limit() {
    return levels.length == 0 ? 0 : levels[levels.length - 1];
  }

  /** Sums the rises from step {@code first} on, each times the chance of no delivery before it. */
  private double risesFrom(int first, double p) {
    double sum = 0;
    double discount = 1;
    for (int i = first; i < ages.length && discount * limit() > 1e-18 * sum; i++) {
      long gap = i == first ? 0 : ages[i] - ages[i - 1];
      discount *= gap == 1 ? 1 - p : Math.pow(1 - p, (double) gap);
      sum += discount * rise(i);
    }
    return sum;
  }

  private double rise(int step) {
    return levels[step] - (step == 0 ? 0 : levels[step - 1]);
  }

  private int lastStepBy(long age) {
    int found = Arrays.binarySearch(ages, age);
    return found >= 0 ? found : -found - 2;
  }
}
