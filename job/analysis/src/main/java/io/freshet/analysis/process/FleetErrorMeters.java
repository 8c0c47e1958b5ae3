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

/** Runs the processes of a fleet's LTI and Markov sources alongside the runs of one policy. */
public final class FleetErrorMeters {
  /** A process takes work in every slot, polled or not, so a large fleet is sampled. */
  private static final int MAX_MEASURED = 50;

  /** By the source's place in the results. */
  private final NavigableMap<Integer, EstimationErrorMeter> meters = new TreeMap<>();

  /** Measures those of the sources, which are in the order of the results, that have a process. */
  public FleetErrorMeters(List<Source> sources, long slots, int delay, int runs) {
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

  /** Watches one run of the cell whose {@code size} sources begin at the place {@code first}. */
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

  public List<MeasuredError> errors() {
    return meters.entrySet().stream()
        .flatMap(meter -> meter.getValue().result(meter.getKey()).stream())
        .toList();
  }
}
