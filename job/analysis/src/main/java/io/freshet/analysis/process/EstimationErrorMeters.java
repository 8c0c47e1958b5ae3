package io.freshet.analysis.process;

import io.freshet.analysis.simulation.Simulation;
import io.freshet.core.fleet.Source;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/** Measures the estimation errors of a fleet's LTI and Markov sources during a policy's runs. */
public final class EstimationErrorMeters {
  /** Each process must be simulated in every slot, so only this many sources are measured. */
  private static final int MAX_MEASURED = 50;

  /** The meters, by the source's fleet-wide index. */
  private final NavigableMap<Integer, EstimationErrorMeter> meters = new TreeMap<>();

  /** Creates meters for an evenly spread sample of the sources with an LTI or Markov cost. */
  public EstimationErrorMeters(List<Source> sources, long slots, int delay, int runs) {
    int[] places =
        IntStream.range(0, sources.size())
            .filter(place -> MonitoredProcess.existsFor(sources.get(place).cost()))
            .toArray();
    int measured = Math.min(MAX_MEASURED, places.length);
    for (long i = 0; i < measured; i++) {
      int place = places[(int) (i * places.length / measured)];
      meters.put(place, new EstimationErrorMeter(sources.get(place), slots, delay, runs));
    }
  }

  /**
   * Returns the observer for one run of the cell with {@code size} sources, the first of which has
   * the fleet-wide index {@code first}.
   */
  public Simulation.Observer watch(int first, int size, long seed) {
    Map<Integer, LongConsumer> runs = new LinkedHashMap<>();
    meters
        .subMap(first, first + size)
        .forEach((place, meter) -> runs.put(place - first, meter.startRun(seed)));
    return runs.isEmpty()
        ? Simulation.Observer.NONE
        : (command, statistics) ->
            runs.forEach((source, run) -> run.accept(statistics.age(source, command.slot())));
  }

  public List<EstimationErrorCheck> errors() {
    return meters.entrySet().stream()
        .flatMap(meter -> meter.getValue().result(meter.getKey()).stream())
        .toList();
  }
}
