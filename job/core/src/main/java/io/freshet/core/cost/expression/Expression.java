package io.freshet.core.cost.expression;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.number.Score;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The syntax tree of a cost expression. Durations have already been converted to slots.
 *
 * @param number the value of a {@code NUMBER}, or the age at which a {@code STEP} rises
 */
public record Expression(Kind kind, double number, List<Expression> operands) {
  static final Expression AGE = new Expression(Kind.AGE, 0, List.of());

  public enum Kind {
    NUMBER,
    AGE,
    STEP,
    PLUS,
    NEGATE,
    TIMES,
    OVER,
    POWER,
    LOG,
    MIN,
    MAX
  }

  /** An expression split into a constant factor and the shape that the factor multiplies. */
  public record Weighted(double weight, Expression shape) {}

  static Expression number(double value) {
    return new Expression(Kind.NUMBER, value, List.of());
  }

  static Expression step(double age) {
    return new Expression(Kind.STEP, age, List.of());
  }

  static Expression of(Kind kind, Expression... operands) {
    return new Expression(kind, 0, List.of(operands));
  }

  public Expression first() {
    return operands.get(0);
  }

  public Expression second() {
    return operands.get(1);
  }

  /** The number of nodes in the tree. */
  public int size() {
    int size = 1;
    for (Expression operand : operands) {
      size += operand.size();
    }
    return size;
  }

  public Weighted weighted() {
    if (kind == Kind.NUMBER && number > 0) {
      return new Weighted(number, number(1));
    }
    if (kind != Kind.TIMES && kind != Kind.OVER) {
      return new Weighted(1, this);
    }
    Weighted left = first().weighted();
    Weighted right = second().weighted();
    double weight = kind == Kind.TIMES ? left.weight * right.weight : left.weight / right.weight;
    if (!Score.isOrdinary(weight)) {
      return new Weighted(1, this);
    }
    if (right.shape.equals(number(1))) {
      return new Weighted(weight, left.shape);
    }
    return new Weighted(
        weight,
        kind == Kind.TIMES && left.shape.equals(number(1))
            ? right.shape
            : of(kind, left.shape, right.shape));
  }

  /** The canonical text, which {@link CostParser} parses back into an equal tree. */
  @Override
  public String toString() {
    return switch (kind) {
      case NUMBER -> UnweightedCost.format(number);
      case AGE -> "x";
      case STEP -> "step(" + UnweightedCost.format(number) + ")";
      case PLUS -> {
        String term = second().asFactor();
        yield first() + (term.startsWith("-") ? " - " + term.substring(1) : " + " + term);
      }
      case NEGATE -> "-" + first().inBracketsIf(Kind.PLUS, Kind.TIMES, Kind.OVER);
      case TIMES, OVER ->
          first().asFactor()
              + (kind == Kind.TIMES ? "*" : "/")
              + second().inBracketsIf(Kind.PLUS, Kind.TIMES, Kind.OVER);
      case POWER ->
          first().equals(number(Math.E))
              ? "exp(" + second() + ")"
              : first().inBracketsIf(Kind.PLUS, Kind.NEGATE, Kind.TIMES, Kind.OVER, Kind.POWER)
                  + "^"
                  + second().inBracketsIf(Kind.PLUS, Kind.TIMES, Kind.OVER);
      case LOG -> "log(" + first() + ")";
      case MIN, MAX ->
          operands.stream()
              .map(Expression::toString)
              .collect(Collectors.joining(", ", kind == Kind.MIN ? "min(" : "max(", ")"));
    };
  }

  public String asFactor() {
    return inBracketsIf(Kind.PLUS);
  }

  private String inBracketsIf(Kind... loose) {
    return List.of(loose).contains(kind) ? "(" + this + ")" : toString();
  }
}
