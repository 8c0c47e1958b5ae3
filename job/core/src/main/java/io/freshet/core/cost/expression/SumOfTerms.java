package io.freshet.core.cost.expression;

import io.freshet.core.text.BadInputException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An expression expanded into {@link CostTerm}s with closed forms, each with its coefficient. */
public record SumOfTerms(Map<CostTerm, Double> terms) {
  /** Thrown when an operation's result cannot be written as a sum of {@link CostTerm}s. */
  private static final class NoClosedFormException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    NoClosedFormException() {
      super(null, null, false, false);
    }
  }

  /** Expands an expression, or returns null if some part of it has no closed form. */
  public static @Nullable SumOfTerms of(Expression expression) {
    try {
      return expand(expression);
    } catch (NoClosedFormException e) {
      return null;
    }
  }

  private static SumOfTerms expand(Expression e) {
    return switch (e.kind()) {
      case NUMBER -> constant(e.number());
      case AGE -> of(CostTerm.X, 1);
      case STEP ->
          of(e.number() <= 1 ? CostTerm.ONE : new CostTerm(CostTerm.Kind.STEP, e.number()), 1);
      case PLUS -> expand(e.first()).plus(expand(e.second()));
      case NEGATE -> expand(e.first()).times(constant(-1));
      case TIMES -> expand(e.first()).times(expand(e.second()));
      case OVER -> expand(e.first()).dividedBy(expand(e.second()));
      case POWER -> expand(e.first()).pow(expand(e.second()));
      case LOG -> expand(e.first()).log();
      case MIN, MAX -> throw new NoClosedFormException();
    };
  }

  /** Returns the value of a sum that is constant, or NaN if the sum depends on the age. */
  double asNumber() {
    return isMultipleOf(CostTerm.ONE) ? coefficient(CostTerm.ONE) : Double.NaN;
  }

  /** Whether each term is a cost by itself: finite, never negative and never falling. */
  public boolean isSumOfCosts() {
    for (Map.Entry<CostTerm, Double> entry : terms.entrySet()) {
      CostTerm term = entry.getKey();
      double least = term.kind() == CostTerm.Kind.BASE ? 1 : 0;
      if (!(Double.isFinite(entry.getValue()) && entry.getValue() > 0)
          || !(Double.isFinite(term.parameter()) && term.parameter() >= least)) {
        return false;
      }
    }
    return true;
  }

  private static SumOfTerms constant(double value) {
    return of(CostTerm.ONE, value);
  }

  private static SumOfTerms of(CostTerm term, double coefficient) {
    return new SumOfTerms(coefficient == 0 ? Map.of() : Map.of(term, coefficient));
  }

  private SumOfTerms plus(SumOfTerms other) {
    Map<CostTerm, Double> sum = new TreeMap<>(terms);
    other.terms.forEach((term, coefficient) -> sum.merge(term, coefficient, Double::sum));
    sum.values().removeIf(coefficient -> coefficient == 0);
    return new SumOfTerms(sum);
  }

  private SumOfTerms times(SumOfTerms other) {
    if (terms.size() * other.terms.size() > 1024) {
      throw new NoClosedFormException();
    }
    SumOfTerms product = constant(0);
    for (Map.Entry<CostTerm, Double> a : terms.entrySet()) {
      for (Map.Entry<CostTerm, Double> b : other.terms.entrySet()) {
        SumOfTerms next = of(product(a.getKey(), b.getKey()), a.getValue() * b.getValue());
        product = product.terms.isEmpty() ? next : product.plus(next);
      }
    }
    return product;
  }

  private SumOfTerms dividedBy(SumOfTerms divisor) {
    if (!divisor.isMultipleOf(CostTerm.ONE)) {
      throw new NoClosedFormException();
    }
    double value = divisor.coefficient(CostTerm.ONE);
    if (value == 0) {
      throw new BadInputException("it divides by zero; use a positive divisor");
    }
    Map<CostTerm, Double> quotient = new TreeMap<>(terms);
    quotient.replaceAll((term, coefficient) -> coefficient / value);
    return new SumOfTerms(quotient);
  }

  private SumOfTerms pow(SumOfTerms exponent) {
    if (isMultipleOf(CostTerm.ONE) && coefficient(CostTerm.ONE) > 0 && exponent.isAffine()) {
      double base = coefficient(CostTerm.ONE);
      return of(
          exponential(base, exponent.coefficient(CostTerm.X)),
          Math.pow(base, exponent.coefficient(CostTerm.ONE)));
    }
    double power = exponent.coefficient(CostTerm.ONE);
    if (exponent.isMultipleOf(CostTerm.ONE) && isMultipleOf(CostTerm.X)) {
      return of(new CostTerm(CostTerm.Kind.POWER, power), Math.pow(coefficient(CostTerm.X), power));
    }
    if (exponent.isMultipleOf(CostTerm.ONE)
        && power == Math.rint(power)
        && power >= 1
        && power <= 16) {
      return power == 1 ? this : times(pow(constant(power - 1)));
    }
    throw new NoClosedFormException();
  }

  private SumOfTerms log() {
    if (isMultipleOf(CostTerm.ONE) && coefficient(CostTerm.ONE) > 0) {
      return constant(Math.log(coefficient(CostTerm.ONE)));
    }
    CostTerm only = terms.keySet().stream().findFirst().orElse(CostTerm.ONE);
    if (terms.size() != 1 || only.kind() != CostTerm.Kind.POWER || !(coefficient(only) > 0)) {
      throw new NoClosedFormException();
    }
    return of(new CostTerm(CostTerm.Kind.LOG, 0), only.parameter())
        .plus(constant(Math.log(coefficient(only))));
  }

  private static CostTerm exponential(double base, double slope) {
    if (slope == 0 || base == 1) {
      return CostTerm.ONE;
    }
    return slope == 1 && base != Math.E
        ? new CostTerm(CostTerm.Kind.BASE, base)
        : new CostTerm(CostTerm.Kind.RATE, slope * Math.log(base));
  }

  private static CostTerm product(CostTerm a, CostTerm b) {
    if (a.equals(CostTerm.ONE) || b.equals(CostTerm.ONE)) {
      return a.equals(CostTerm.ONE) ? b : a;
    }
    if (a.kind() == CostTerm.Kind.POWER && b.kind() == CostTerm.Kind.POWER) {
      return new CostTerm(CostTerm.Kind.POWER, a.parameter() + b.parameter());
    }
    throw new NoClosedFormException();
  }

  private double coefficient(CostTerm term) {
    return terms.getOrDefault(term, 0.0);
  }

  private boolean isMultipleOf(CostTerm term) {
    return terms.keySet().stream().allMatch(term::equals);
  }

  private boolean isAffine() {
    return Set.of(CostTerm.ONE, CostTerm.X).containsAll(terms.keySet());
  }
}
