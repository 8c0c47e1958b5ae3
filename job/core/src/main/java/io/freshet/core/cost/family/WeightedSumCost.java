package io.freshet.core.cost.family;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.WideNumber;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A weighted sum of costs. The index is linear in the cost, so the indices add up likewise. */
public final class WeightedSumCost extends UnweightedCost {
  private final double[] weights;
  private final UnweightedCost[] shapes;

  public WeightedSumCost(double[] weights, UnweightedCost[] shapes) {
    super(
        IntStream.range(0, shapes.length)
            .mapToObj(i -> new Cost(weights[i], shapes[i]).toString())
            .collect(Collectors.joining(" + ")));
    this.weights = weights;
    this.shapes = shapes;
  }

  @Override
  public double value(long age) {
    return sumOf(shape -> shape.value(age));
  }

  @Override
  public double total(long age) {
    return sumOf(shape -> shape.total(age));
  }

  @Override
  public double index(long age, double p) {
    double sum = 0;
    for (int i = 0; i < shapes.length; i++) {
      sum += weights[i] * shapes[i].index(age, p);
    }
    return sum;
  }

  @Override
  public WideNumber wideValue(long age) {
    return wideSumOf(shape -> shape.wideValue(age));
  }

  @Override
  public WideNumber wideIndex(long age, double p) {
    return wideSumOf(shape -> shape.wideIndex(age, p));
  }

  @Override
  public double growth() {
    double growth = 1;
    for (UnweightedCost shape : shapes) {
      growth = Math.max(growth, shape.growth());
    }
    return growth;
  }

  @Override
  public double limit() {
    return sumOf(UnweightedCost::limit);
  }

  private double sumOf(ToDoubleFunction<UnweightedCost> part) {
    double sum = 0;
    for (int i = 0; i < shapes.length; i++) {
      sum += weights[i] * part.applyAsDouble(shapes[i]);
    }
    return sum;
  }

  private WideNumber wideSumOf(Function<UnweightedCost, WideNumber> part) {
    WideNumber sum = WideNumber.ZERO;
    for (int i = 0; i < shapes.length; i++) {
      sum = sum.plus(part.apply(shapes[i]).times(weights[i]));
    }
    return sum;
  }
}
