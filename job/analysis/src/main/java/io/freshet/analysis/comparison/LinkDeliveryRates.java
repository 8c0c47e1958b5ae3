package io.freshet.analysis.comparison;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.playback.StatelessRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The share of slots in which each link is up, independent of any policy. A policy's own success
 * rate would be biased, since it polls some links rarely and others mostly while they are down.
 */
public final class LinkDeliveryRates {
  /**
   * A link that is up in a smaller share of slots than this counts as dead. On a trace, its
   * source's cost is left out when policies are ranked.
   */
  public static final double DEAD_BELOW = 0.01;

  /** A link that is up in a smaller share of the slots than this is reported as weak. */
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

  /** Returns the share of slots in which each link is up, sampling the slots of a long trace. */
  private static DoubleStream probe(Scenario scenario, Fleet cell) {
    long probes =
        Math.min(
            scenario.slots(),
            Math.max(500, Math.min(50_000, TOTAL_PROBES / scenario.fleet().size())));
    LinkPlayback playback = scenario.playback(cell.sources(), 0);
    return IntStream.range(0, playback.sources().size())
        .mapToDouble(source -> probe(playback, source, scenario.slots(), probes));
  }

  private static double probe(LinkPlayback playback, int source, long slots, long probes) {
    int up = 0;
    for (long i = 0; i < probes; i++) {
      // Jitter the probed slots, so that they cannot align with the period of a looped trace.
      long slot =
          probes == slots ? i : (long) ((i + StatelessRandom.uniform(source, i)) * slots / probes);
      up += playback.poll(source, slot) == LinkPlayback.MISS ? 0 : 1;
    }
    return (double) up / probes;
  }

  /** Returns the share of slots in which the link of the source with this index is up. */
  public double share(int source) {
    return shares[source];
  }

  public IntStream below(double share) {
    return IntStream.range(0, shares.length).filter(source -> shares[source] < share);
  }
}
