package io.freshet.core.cost;

import io.freshet.core.text.BadInputException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A linear combination of {@link Term}s, with the algebra that keeps it one. */
record Sum(Map<Term, Double> terms) {
  static final String FORMS =
      "a cost is a sum of constants, x, x^k, b^x, exp(r*x), log(x) and step(d), each with a"
          + " non-negative coefficient";

  static Sum constant(double value) {
    return of(Term.ONE, value);
  }

  static Sum of(Term term, double coefficient) {
    return new Sum(coefficient == 0 ? Map.of() : Map.of(term, coefficient));
  }

  Sum plus(Sum other) {
    Map<Term, Double> sum = new TreeMap<>(terms);
    other.terms.forEach((term, coefficient) -> sum.merge(term, coefficient, Double::sum));
    sum.values().removeIf(coefficient -> coefficient == 0);
    return new Sum(sum);
  }

  Sum times(Sum other) {
    if (terms.size() * other.terms.size() > 1024) {
      throw new BadInputException("it has too many terms; multiply it out");
    }
    Sum product = constant(0);
    for (Map.Entry<Term, Double> a : terms.entrySet()) {
      for (Map.Entry<Term, Double> b : other.terms.entrySet()) {
        product = product.plus(of(product(a.getKey(), b.getKey()), a.getValue() * b.getValue()));
      }
    }
    return product;
  }

  Sum over(Sum divisor) {
    if (!divisor.isMultipleOf(Term.ONE)) {
      throw new BadInputException(
          "dividing by the age makes it fall, and a cost must never decrease; divide by numbers"
              + " only");
    }
    double value = divisor.coefficient(Term.ONE);
    if (value == 0) {
      throw new BadInputException("it divides by zero; use a positive divisor");
    }
    Map<Term, Double> quotient = new TreeMap<>(terms);
    quotient.replaceAll((term, coefficient) -> coefficient / value);
    return new Sum(quotient);
  }

  Sum toThe(Sum exponent) {
    if (isMultipleOf(Term.ONE) && coefficient(Term.ONE) > 0 && exponent.isAffine()) {
      double base = coefficient(Term.ONE);
      return of(
          exponential(base, exponent.coefficient(Term.X)),
          Math.pow(base, exponent.coefficient(Term.ONE)));
    }
    double power = exponent.coefficient(Term.ONE);
    if (exponent.isMultipleOf(Term.ONE) && isMultipleOf(Term.X)) {
      return of(new Term(Term.Kind.POWER, power), Math.pow(coefficient(Term.X), power));
    }
    if (exponent.isMultipleOf(Term.ONE) && power == Math.rint(power) && power >= 1 && power <= 16) {
      return power == 1 ? this : times(toThe(constant(power - 1)));
    }
    throw new BadInputException("this power is not supported; " + FORMS);
  }

  Sum log() {
    if (isMultipleOf(Term.ONE) && coefficient(Term.ONE) > 0) {
      return constant(Math.log(coefficient(Term.ONE)));
    }
    Term only = terms.keySet().stream().findFirst().orElse(Term.ONE);
    if (terms.size() != 1 || only.kind() != Term.Kind.POWER || !(coefficient(only) > 0)) {
      throw new BadInputException("the logarithm takes just x or a power of it; write log(x)");
    }
    return of(new Term(Term.Kind.LOG, 0), only.parameter())
        .plus(constant(Math.log(coefficient(only))));
  }

  Sum step() {
    double age = Math.ceil(coefficient(Term.ONE));
    if (!isMultipleOf(Term.ONE) || !(age >= 0 && age <= 1e15)) {
      throw new BadInputException(
          "step takes the age at which it rises; write, for example, step(20)");
    }
    return of(age <= 1 ? Term.ONE : new Term(Term.Kind.STEP, age), 1);
  }

  private static Term exponential(double base, double slope) {
    if (slope == 0 || base == 1) {
      return Term.ONE;
    }
    return slope == 1 && base != Math.E
        ? new Term(Term.Kind.BASE, base)
        : new Term(Term.Kind.RATE, slope * Math.log(base));
  }

  private static Term product(Term a, Term b) {
    if (a.equals(Term.ONE) || b.equals(Term.ONE)) {
      return a.equals(Term.ONE) ? b : a;
    }
    if (a.kind() == Term.Kind.POWER && b.kind() == Term.Kind.POWER) {
      return new Term(Term.Kind.POWER, a.parameter() + b.parameter());
    }
    throw new BadInputException(
        "this product is not supported; " + FORMS + "; for other curves use {table: [...]}");
  }

  private double coefficient(Term term) {
    return terms.getOrDefault(term, 0.0);
  }

  private boolean isMultipleOf(Term term) {
    return terms.keySet().stream().allMatch(term::equals);
  }

  private boolean isAffine() {
    return Set.of(Term.ONE, Term.X).containsAll(terms.keySet());
  }
}
