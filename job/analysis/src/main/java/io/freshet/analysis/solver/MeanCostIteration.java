package io.freshet.analysis.solver;

/**
 * Finds a mean cost by repeating a {@link DynamicProgrammingStep} until the last slot, or until it
 * converges.
 */
final class MeanCostIteration {
  private final DynamicProgrammingStep recursion;
  private final SchedulingProblem problem;

  /**
   * The relative change at which iteration stops. It is far below the problem's tolerance, so that
   * iteration error is not mistaken for the effect of truncating ages.
   */
  private final double tolerance;

  private double[] current;
  private double[] previous;
  private double slotCost;

  MeanCostIteration(DynamicProgrammingStep recursion, SchedulingProblem problem) {
    this.recursion = recursion;
    this.problem = problem;
    this.tolerance = problem.tolerance() / 30;
    this.current = recursion.start();
    this.previous = new double[current.length];
  }

  /** Runs the iteration, and returns the mean cost per slot. */
  double meanCost() {
    return Math.max(
        0, problem.horizon() == FleetSolver.LONG_RUN ? longRun() : total() / problem.horizon());
  }

  /** Returns each state's cost to go or probability, as of the last iteration. */
  double[] vector() {
    return current;
  }

  /**
   * Iterates to convergence. A nearly periodic schedule makes the vectors oscillate around the
   * fixed point; averaging them converges in time linear in the period, where damping is quadratic.
   */
  private double longRun() {
    int window = 32;
    boolean oscillates = false;
    double lastDistance = Double.POSITIVE_INFINITY;
    while (true) {
      for (int i = 0; i < window; i++) {
        step();
        if (distanceTo(previous, tolerance) <= tolerance) {
          return slotCost;
        }
      }
      double distance = distanceTo(previous, Double.POSITIVE_INFINITY);
      if (distance > lastDistance / 4) {
        oscillates = true;
        window += window / 3;
      }
      if (oscillates) {
        averageOver(window);
      }
      lastDistance = distance;
    }
  }

  private void averageOver(int steps) {
    double[] mean = new double[current.length];
    double share = 1.0 / steps;
    for (int i = 0; i < steps; i++) {
      step();
      for (int state = 0; state < mean.length; state++) {
        mean[state] += share * current[state];
      }
    }
    current = mean;
  }

  /** Sums the cost over a finite horizon. Once the vector repeats, whole periods are skipped. */
  private double total() {
    long horizon = problem.horizon();
    double total = 0;
    double sinceMark = 0;
    double[] mark = current.clone();
    long marked = 0;
    for (long done = 1; done <= horizon; done++) {
      step();
      total += slotCost;
      sinceMark += slotCost;
      boolean repeats = distanceTo(mark, tolerance) <= tolerance;
      if (repeats) {
        long periods = (horizon - done) / (done - marked);
        total += periods * sinceMark;
        done += periods * (done - marked);
      }
      if (repeats || done - marked > marked / 8) {
        System.arraycopy(current, 0, mark, 0, mark.length);
        marked = done;
        sinceMark = 0;
      }
    }
    return total;
  }

  private void step() {
    double[] next = previous;
    slotCost = recursion.step(current, next);
    previous = current;
    current = next;
  }

  private double distanceTo(double[] other, double enough) {
    return recursion.distance(current, other, Math.abs(slotCost) + problem.negligible(), enough);
  }
}
