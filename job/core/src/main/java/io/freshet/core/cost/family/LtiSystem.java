package io.freshet.core.cost.family;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;

/** The linear system {@code x' = G x + w}, whose noise {@code w} has the given covariance. */
record LtiSystem(SimpleMatrix dynamics, SimpleMatrix noise) {
  private static final int MAX_SIZE = 64;

  /** Users round their covariances, so symmetry and definiteness are checked only this closely. */
  private static final double TOLERANCE = 1e-9;

  static LtiSystem read(Node node) {
    ObjectFields fields = ObjectFields.of(node, "lti").allowOnly(List.of("G", "noise"));
    SimpleMatrix dynamics = square(fields.get("G"), "G");
    SimpleMatrix noise = square(fields.get("noise"), "noise");
    if (noise.getNumRows() != dynamics.getNumRows()) {
      throw new BadInputException(
          "G has %s rows and noise has %s; make them the same size"
              .formatted(dynamics.getNumRows(), noise.getNumRows()));
    }
    double slack = TOLERANCE * noise.elementMaxAbs();
    if (noise.minus(noise.transpose()).elementMaxAbs() > slack) {
      throw new BadInputException(
          "noise is no covariance matrix, as it is not symmetric; make entry [i][j] equal entry"
              + " [j][i]");
    }
    SimpleMatrix symmetric = noise.plus(noise.transpose()).scale(0.5);
    if (symmetric.diag().elementMin() < 0
        || eigenvalues(symmetric).anyMatch(value -> value.real < -slack)) {
      throw new BadInputException(
          "noise is no covariance matrix, as it is not positive semi-definite; make the variances"
              + " on its diagonal non-negative, and large enough for the covariances beside them");
    }
    return new LtiSystem(dynamics, symmetric);
  }

  private static SimpleMatrix square(Node node, String name) {
    List<Node> rows = node instanceof Node.Scalar ? List.of(node) : node.list(name);
    if (rows.isEmpty() || rows.size() > MAX_SIZE) {
      throw new BadInputException(
          name + " has " + rows.size() + " rows; give it from 1 to " + MAX_SIZE);
    }
    SimpleMatrix matrix = new SimpleMatrix(rows.size(), rows.size());
    for (int i = 0; i < rows.size(); i++) {
      List<Node> row =
          rows.get(i) instanceof Node.Sequence items ? items.items() : List.of(rows.get(i));
      if (row.size() != rows.size()) {
        throw new BadInputException(
            "%s must be square, as in [[1, 1], [0, 1]]; give row %s %s entries"
                .formatted(name, i + 1, rows.size()));
      }
      for (int j = 0; j < row.size(); j++) {
        matrix.set(i, j, row.get(j).number("each entry of " + name));
      }
    }
    if (matrix.elementMaxAbs() > 1e100) {
      throw new BadInputException(name + " has an entry past 1e100; choose larger units");
    }
    return matrix;
  }

  boolean isNoiseless() {
    return noise.elementMaxAbs() == 0;
  }

  double spectralRadius() {
    return eigenvalues(dynamics).mapToDouble(Complex_F64::getMagnitude).max().orElse(0);
  }

  /** Drops the modes that the noise never reaches. They add no error, even if they are unstable. */
  LtiSystem reachable() {
    int size = dynamics.getNumRows();
    List<SimpleMatrix> basis = new ArrayList<>();
    for (int column = 0; column < size; column++) {
      extend(basis, noise.getColumn(column));
    }
    for (int next = 0; next < basis.size(); next++) {
      extend(basis, dynamics.mult(basis.get(next)));
    }
    if (basis.size() >= size) {
      return this;
    }
    SimpleMatrix span =
        basis.stream().reduce((left, right) -> left.concatColumns(right)).orElseThrow();
    return new LtiSystem(
        span.transpose().mult(dynamics).mult(span), span.transpose().mult(noise).mult(span));
  }

  /** Extends an orthonormal basis. Gram-Schmidt runs twice, to correct its own rounding. */
  private static void extend(List<SimpleMatrix> basis, SimpleMatrix vector) {
    SimpleMatrix rest = vector;
    for (int pass = 0; pass < 2; pass++) {
      for (SimpleMatrix known : basis) {
        rest = rest.minus(known.scale(known.dot(rest)));
      }
    }
    if (rest.normF() > 1e-12 * vector.normF()) {
      basis.add(rest.divide(rest.normF()));
    }
  }

  private static Stream<Complex_F64> eigenvalues(SimpleMatrix matrix) {
    try {
      return matrix.eig().getEigenvalues().stream();
    } catch (RuntimeException e) {
      throw new BadInputException(
          "the eigenvalues of the matrix cannot be found; check its entries and their scale", e);
    }
  }

  String text() {
    return "{\"lti\":{\"G\":" + text(dynamics) + ",\"noise\":" + text(noise) + "}}";
  }

  private static String text(SimpleMatrix matrix) {
    return Arrays.stream(matrix.toArray2())
        .map(UnweightedCost::format)
        .collect(Collectors.joining(",", "[", "]"));
  }
}
