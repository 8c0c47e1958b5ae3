package io.freshet.traces;

import io.freshet.core.text.Durations;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Estimates from a telemetry log's timestamps how often its devices usually report. */
final class ReportingIntervalEstimator {
  private static final long SECOND_MICROS = 1_000_000;
  private static final int SAMPLED_GAPS = 2000;
  private static final int MIN_GAPS = 5;

  /**
   * A device counts as absent once it is silent for this many times its usual time between rows. A
   * device that reports at random times is rarely silent for so long.
   */
  private static final int ABSENCE_FACTOR = 10;

  private static final List<Duration> NICE_DURATIONS =
      Stream.of(
              "1ms 2ms 5ms 10ms 20ms 50ms 100ms 200ms 500ms 1s 2s 3s 5s 10s 15s 20s 30s 1m 2m 3m 5m 10m 15m 20m 30m 1h 2h 3h 4h 6h 12h 1d 2d 7d 14d 30d 90d 365d"
                  .split(" ", -1))
          .map(Durations::parse)
          .toList();

  private final Map<String, Device> devices = new ConcurrentHashMap<>();
  private final long medianGapMicros;
  private final long slowGapMicros;

  private record Device(long medianGap, int gaps) {}

  /** {@code times} maps each device id to its sorted timestamps in microseconds. */
  ReportingIntervalEstimator(Map<String, LongArrayList> times) {
    times.entrySet().parallelStream()
        .forEach(entry -> devices.put(entry.getKey(), deviceOf(entry.getValue())));
    // Ignore devices with very few rows, whose gaps are more likely time spent switched off.
    int fewest =
        devices.values().stream().anyMatch(device -> device.gaps >= MIN_GAPS) ? MIN_GAPS : 1;
    devices.values().removeIf(device -> device.gaps < fewest);
    long[] medians = devices.values().stream().mapToLong(Device::medianGap).sorted().toArray();
    int last = medians.length - 1;
    medianGapMicros = last < 0 ? 10 * SECOND_MICROS : medians[last / 2];
    slowGapMicros = last < 0 ? medianGapMicros : medians[last - last / 10];
  }

  /**
   * Finds a device's median gap from a sample of its rows. Rows less than a second apart count as
   * one report (repeated, or sent in parts), unless nearly all rows are that close.
   */
  private static Device deviceOf(LongArrayList times) {
    int windows = Math.min(20, 1 + times.size() / SAMPLED_GAPS);
    int rowsEach = SAMPLED_GAPS / windows;
    long[] gaps =
        IntStream.range(0, windows)
            .map(window -> 1 + (int) ((long) window * times.size() / windows))
            .flatMap(first -> IntStream.range(first, Math.min(times.size(), first + rowsEach)))
            .mapToLong(row -> times.getLong(row) - times.getLong(row - 1))
            .filter(gap -> gap > 0)
            .sorted()
            .toArray();
    int quick = (int) Arrays.stream(gaps).filter(gap -> gap < SECOND_MICROS).count();
    int first = 50L * (gaps.length - quick) < gaps.length ? 0 : quick;
    return new Device(
        gaps.length == 0 ? 0 : gaps[(first + gaps.length - 1) / 2], gaps.length - first);
  }

  /** Returns the median time between a device's rows, rounded to a duration such as 5s or 10m. */
  Duration usualGap() {
    return NICE_DURATIONS.stream()
        .min(
            Comparator.comparingDouble(
                nice -> Math.abs(Math.log(nice.toNanos() / 1000.0 / medianGapMicros))))
        .orElseThrow();
  }

  /** Returns the length of silence after which the given device is taken to be absent. */
  Duration absenceOf(String id, long slotMicros) {
    Device device = devices.get(id);
    return roundUp(
        (double) ABSENCE_FACTOR
            * Math.max(device == null ? medianGapMicros : device.medianGap, slotMicros));
  }

  /**
   * Suggests one {@code --absent-after} for the whole fleet. It is long enough for devices that
   * report rarely, unless shorter outages of the other devices would then dominate the cost.
   */
  Duration absence(Map<String, LongArrayList> times, long slotMicros) {
    double least = (double) ABSENCE_FACTOR * Math.max(medianGapMicros, slotMicros);
    return IntStream.of(ABSENCE_FACTOR, 3)
        .mapToObj(factor -> roundUp(Math.max(least, (double) factor * slowGapMicros)))
        .filter(gap -> gap.equals(roundUp(least)) || leavesFewAbsences(times, gap, slotMicros))
        .findFirst()
        .orElseGet(() -> roundUp(least));
  }

  /**
   * Whether outages too short to reach {@code absentAfter} add at most a quarter to the summed
   * ages. A gap of n slots is weighted by n squared, since its ages sum to about half of that.
   */
  private boolean leavesFewAbsences(
      Map<String, LongArrayList> times, Duration absentAfter, long slotMicros) {
    double[] presentAndAbsent = new double[2];
    times.forEach(
        (id, entry) -> {
          long absence = absenceOf(id, slotMicros).toNanos() / 1000;
          for (int row = 1; row < entry.size(); row++) {
            long gap = entry.getLong(row) - entry.getLong(row - 1);
            presentAndAbsent[gap > absence ? 1 : 0] +=
                gap <= absentAfter.toNanos() / 1000 ? (double) gap * gap : 0;
          }
        });
    return 4 * presentAndAbsent[1] <= presentAndAbsent[0];
  }

  private static Duration roundUp(double micros) {
    return NICE_DURATIONS.stream()
        .filter(nice -> nice.toNanos() / 1000.0 >= micros)
        .findFirst()
        .orElse(NICE_DURATIONS.get(NICE_DURATIONS.size() - 1));
  }
}
