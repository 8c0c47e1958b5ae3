package io.freshet.core.cost;

/** One term of a written sum, without its coefficient. */
record CostTerm(Kind kind, double parameter) implements Comparable<CostTerm> {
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
    /** 1 from age {@code parameter} on. */
    STEP
  }

  CostShape toShape() {
    return switch (kind) {
      case POWER -> power();
      case BASE -> ExponentialShape.withBase(parameter);
      case RATE -> ExponentialShape.withRate(parameter);
      case LOG -> new LogShape();
      case STEP -> StepShape.step((long) parameter);
    };
  }

  private CostShape power() {
    if (parameter == 0) {
      return StepShape.step(1);
    }
    boolean hasClosedForm = parameter == 1 || parameter == 2 || parameter == 3;
    return hasClosedForm ? new PolynomialShape((int) parameter) : new PowerShape(parameter);
  }

  @Override
  public int compareTo(CostTerm other) {
    return kind == other.kind
        ? Double.compare(parameter, other.parameter)
        : kind.compareTo(other.kind);
  }
}
