package io.freshet.core.schedule;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/** A sum that tracks its rounding error, so that the order of its terms hardly affects it. */
final class CompensatedSum {
  private double rounded;
  private double dropped;

  /** Knuth's two-sum. */
  void add(double term) {
    double sum = rounded + term;
    double taken = sum - rounded;
    dropped = Double.isInfinite(sum) ? 0 : dropped + ((rounded - (sum - taken)) + (term - taken));
    rounded = sum;
  }

  void add(CompensatedSum other) {
    add(other.rounded);
    add(other.dropped);
  }

  double value() {
    return rounded + dropped;
  }

  void write(ByteWriter out) {
    out.writeDouble(rounded).writeDouble(dropped);
  }

  void read(ByteReader in) {
    rounded = in.readDouble();
    dropped = in.readDouble();
  }
}
