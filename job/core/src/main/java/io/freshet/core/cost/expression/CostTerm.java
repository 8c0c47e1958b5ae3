package io.freshet.core.cost.expression;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.cost.family.ExponentialCost;
import io.freshet.core.cost.family.LogarithmicCost;
import io.freshet.core.cost.family.PolynomialCost;
import io.freshet.core.cost.family.PowerLawCost;
import io.freshet.core.cost.family.StepCost;

/** A term of a cost expression, such as {@code x^2}, without its coefficient. */
public record CostTerm(Kind kind, double parameter) implements Comparable<CostTerm> {
  static final CostTerm ONE = new CostTerm(Kind.POWER, 0);
  static final CostTerm X = new CostTerm(Kind.POWER, 1);

  enum Kind {
    /** {@code x^parameter}. */
    POWER,
    /** {@code parameter^x}. */
    BASE,
    /** {@code exp(parameter * x)}. */
    RATE,
    LOG,
    /** 0 before the age {@code parameter}, and 1 from that age on. */
    STEP
  }

  public UnweightedCost toShape() {
    return switch (kind) {
      case POWER -> power();
      case BASE -> ExponentialCost.withBase(parameter);
      case RATE -> ExponentialCost.withRate(parameter);
      case LOG -> new LogarithmicCost();
      case STEP -> StepCost.step((long) parameter);
    };
  }

  private UnweightedCost power() {
    if (parameter == 0) {
      return StepCost.step(1);
    }
    boolean hasClosedForm = parameter == 1 || parameter == 2 || parameter == 3;
    return hasClosedForm ? new PolynomialCost((int) parameter) : new PowerLawCost(parameter);
  }

  @Override
  public int compareTo(CostTerm other) {
    return kind == other.kind
        ? Double.compare(parameter, other.parameter)
        : kind.compareTo(other.kind);
  }
}
