package io.freshet.analysis.paper;

import static java.util.Objects.requireNonNull;

import io.freshet.analysis.solver.FleetSolution;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.OptionalDouble;

/** One experiment from the paper's tables, with its printed costs. Its fleet is in deploy/paper. */
public enum PaperExperiment {
  A1(21.95, 21.95),
  A2(36.12, 36.28),
  B1(8.48, 8.48),
  B2(23.16, 23.37),
  C1(5.69, 5.69),
  C2(21.54, 21.54),
  D1(44.23, 44.23),
  D2(161.19, 161.39),
  E1(73.36, 73.36),
  E2(129.02, 130.94),
  F1(87.66, 88.27),
  F2(158.35, 159.81);

  /** The number of slots over which the paper's tables average the cost. */
  public static final int HORIZON = 500;

  private final double printedOptimal;
  private final double printedWhittle;

  PaperExperiment(double printedOptimal, double printedWhittle) {
    this.printedOptimal = printedOptimal;
    this.printedWhittle = printedWhittle;
  }

  /** A setting's exact costs, over the paper's horizon and in the long run. */
  public record Figures(
      PaperExperiment setting,
      int sources,
      double optimal500,
      double whittle500,
      double optimal,
      double whittle,
      double lowerBound) {}

  public double printedOptimal() {
    return printedOptimal;
  }

  public double printedWhittle() {
    return printedWhittle;
  }

  public Fleet fleet() {
    return bundled(name());
  }

  public Figures compute() {
    Fleet fleet = fleet();
    FleetSolution finite = FleetSolver.solve(fleet, HORIZON);
    FleetSolution longRun = FleetSolver.solve(fleet, FleetSolver.LONG_RUN);
    return new Figures(
        this,
        fleet.size(),
        solved(finite.optimal()),
        solved(finite.whittle()),
        solved(longRun.optimal()),
        solved(longRun.whittle()),
        longRun.lowerBound());
  }

  private double solved(OptionalDouble cost) {
    return cost.orElseThrow(
        () ->
            new IllegalStateException(
                "setting "
                    + this
                    + " needs more memory; allow it, as in FRESHET_JAVA_OPTS=-Xmx1g"));
  }

  static Fleet bundled(String name) {
    try (InputStream file =
        requireNonNull(PaperExperiment.class.getResourceAsStream(name + ".yaml"), name)) {
      return FleetReader.read(file.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
