package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.Playback;
import io.freshet.traces.playback.SeededDraws;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * How often each link would deliver, whoever polls it. A policy's own record cannot show that,
 * since it polls some links seldom and others mostly while they are down.
 */
public final class LinkDeliveryRates {
  /** A link that delivers less than this is as good as dead. */
  public static final double DEAD_BELOW = 0.01;

  /** A link that delivers less than this is called weak. */
  public static final double WEAK = 0.5;

  private static final int TOTAL_PROBES = 20_000_000;

  private final double[] shares;

  LinkDeliveryRates(Scenario scenario) {
    if (!scenario.showsLinks()) {
      shares = DoubleStream.generate(() -> 1).limit(scenario.fleet().size()).toArray();
    } else if (scenario.trace() == null) {
      shares = scenario.sources().stream().mapToDouble(Source::pOrOne).toArray();
    } else {
      shares =
          scenario.fleet().cells().values().stream()
              .flatMapToDouble(cell -> probe(scenario, cell))
              .toArray();
    }
  }

  /** Probes a trace in every slot or, if those are many, in slots spread evenly over it. */
  private static DoubleStream probe(Scenario scenario, Fleet cell) {
    long probes =
        Math.min(
            scenario.slots(),
            Math.max(500, Math.min(50_000, TOTAL_PROBES / scenario.fleet().size())));
    Playback playback = scenario.playback(cell.sources(), 0);
    return IntStream.range(0, playback.sources().size())
        .mapToDouble(source -> probe(playback, source, scenario.slots(), probes));
  }

  private static double probe(Playback playback, int source, long slots, long probes) {
    int up = 0;
    for (long i = 0; i < probes; i++) {
      // Uneven steps, which cannot fall in with the period of a looped trace.
      long slot =
          probes == slots ? i : (long) ((i + SeededDraws.uniform(source, i)) * slots / probes);
      up += playback.poll(source, slot) == Playback.MISS ? 0 : 1;
    }
    return (double) up / probes;
  }

  /** The share of polls that would get through to a source, known by its place in the results. */
  public double share(int source) {
    return shares[source];
  }

  public IntStream below(double share) {
    return IntStream.range(0, shares.length).filter(source -> shares[source] < share);
  }
}
