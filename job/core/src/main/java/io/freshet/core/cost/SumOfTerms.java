package io.freshet.core.cost;

import io.freshet.core.text.BadInputException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A linear combination of {@link CostTerm}s, with the algebra that keeps it one. */
record SumOfTerms(Map<CostTerm, Double> terms) {
  /** An operation would leave the terms that have closed forms. */
  private static final class NoClosedForm extends RuntimeException {
    private static final long serialVersionUID = 1L;

    NoClosedForm() {
      super(null, null, false, false);
    }
  }

  /** The expression as such a sum, or null if it is none. */
  static @Nullable SumOfTerms of(Expression expression) {
    try {
      return expand(expression);
    } catch (NoClosedForm e) {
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
      case OVER -> expand(e.first()).over(expand(e.second()));
      case POWER -> expand(e.first()).toThe(expand(e.second()));
      case LOG -> expand(e.first()).log();
      case MIN, MAX -> throw new NoClosedForm();
    };
  }

  /** Its value if it does not depend on the age, and else NaN. */
  double asNumber() {
    return isMultipleOf(CostTerm.ONE) ? coefficient(CostTerm.ONE) : Double.NaN;
  }

  /** Whether each term is a cost by itself: finite, never negative and never falling. */
  boolean isSumOfCosts() {
    return terms.entrySet().stream()
        .allMatch(
            term ->
                Double.isFinite(term.getValue())
                    && term.getValue() > 0
                    && Double.isFinite(term.getKey().parameter())
                    && term.getKey().parameter()
                        >= (term.getKey().kind() == CostTerm.Kind.BASE ? 1 : 0));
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
      throw new NoClosedForm();
    }
    SumOfTerms product = constant(0);
    for (Map.Entry<CostTerm, Double> a : terms.entrySet()) {
      for (Map.Entry<CostTerm, Double> b : other.terms.entrySet()) {
        product = product.plus(of(product(a.getKey(), b.getKey()), a.getValue() * b.getValue()));
      }
    }
    return product;
  }

  private SumOfTerms over(SumOfTerms divisor) {
    if (!divisor.isMultipleOf(CostTerm.ONE)) {
      throw new NoClosedForm();
    }
    double value = divisor.coefficient(CostTerm.ONE);
    if (value == 0) {
      throw new BadInputException("it divides by zero; use a positive divisor");
    }
    Map<CostTerm, Double> quotient = new TreeMap<>(terms);
    quotient.replaceAll((term, coefficient) -> coefficient / value);
    return new SumOfTerms(quotient);
  }

  private SumOfTerms toThe(SumOfTerms exponent) {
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
      return power == 1 ? this : times(toThe(constant(power - 1)));
    }
    throw new NoClosedForm();
  }

  private SumOfTerms log() {
    if (isMultipleOf(CostTerm.ONE) && coefficient(CostTerm.ONE) > 0) {
      return constant(Math.log(coefficient(CostTerm.ONE)));
    }
    CostTerm only = terms.keySet().stream().findFirst().orElse(CostTerm.ONE);
    if (terms.size() != 1 || only.kind() != CostTerm.Kind.POWER || !(coefficient(only) > 0)) {
      throw new NoClosedForm();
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
    throw new NoClosedForm();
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
