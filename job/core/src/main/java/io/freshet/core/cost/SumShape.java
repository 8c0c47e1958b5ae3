package io.freshet.core.cost;

import io.freshet.core.number.WideNumber;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A weighted sum of shapes. The index is linear in the cost, so it is the same sum. */
final class SumShape extends CostShape {
  private final double[] weights;
  private final CostShape[] shapes;

  SumShape(double[] weights, CostShape[] shapes) {
    super(
        IntStream.range(0, shapes.length)
            .mapToObj(i -> new Cost(weights[i], shapes[i]).toString())
            .collect(Collectors.joining(" + ")));
    this.weights = weights;
    this.shapes = shapes;
  }

  @Override
  double value(long age) {
    return sumOf(shape -> shape.value(age));
  }

  @Override
  double total(long age) {
    return sumOf(shape -> shape.total(age));
  }

  @Override
  double index(long age, double p) {
    double sum = 0;
    for (int i = 0; i < shapes.length; i++) {
      sum += weights[i] * shapes[i].index(age, p);
    }
    return sum;
  }

  @Override
  WideNumber wideValue(long age) {
    return wideSumOf(shape -> shape.wideValue(age));
  }

  @Override
  WideNumber wideIndex(long age, double p) {
    return wideSumOf(shape -> shape.wideIndex(age, p));
  }

  @Override
  double growth() {
    double growth = 1;
    for (CostShape shape : shapes) {
      growth = Math.max(growth, shape.growth());
    }
    return growth;
  }

  @Override
  double limit() {
    return sumOf(CostShape::limit);
  }

  private double sumOf(ToDoubleFunction<CostShape> part) {
    double sum = 0;
    for (int i = 0; i < shapes.length; i++) {
      sum += weights[i] * part.applyAsDouble(shapes[i]);
    }
    return sum;
  }

  private WideNumber wideSumOf(Function<CostShape, WideNumber> part) {
    WideNumber sum = WideNumber.ZERO;
    for (int i = 0; i < shapes.length; i++) {
      sum = sum.plus(part.apply(shapes[i]).times(weights[i]));
    }
    return sum;
  }
}
