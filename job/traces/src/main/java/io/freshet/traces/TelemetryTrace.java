package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.playback.LinkPlayback;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** A trace of the slots in which each device had a new sample. Every poll gets through. */
record TelemetryTrace(
    Map<String, Device> devices, long slots, SlotLength slotLength, ReportingInterval interval)
    implements Trace {
  private static final Device NOT_IN_LOG = new Device(new int[0], new long[0]);

  /**
   * The timeline of one device.
   *
   * @param samples the slots in which the device had a new sample, ascending
   * @param presenceChanges the slots in which the device alternately joins and leaves the fleet
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  record Device(int[] samples, long[] presenceChanges) {}

  /** Builds the log by dividing each device's sorted timestamps (microseconds) into slots. */
  static TelemetryTrace of(
      LongListsBySource times,
      TimestampOutlierFilter.TimeRange kept,
      long slotMicros,
      ReportingInterval interval,
      Consumer<String> notes) {
    long absentAfterMicros =
        interval.absentAfter() == null ? Long.MAX_VALUE : interval.absentAfter().toNanos() / 1000;
    Map<String, Device> devices =
        times.drain(
            own -> own.isEmpty() ? null : device(own, kept.first, slotMicros, absentAfterMicros));
    long neverPresent =
        devices.values().stream().filter(device -> device.presenceChanges.length == 0).count();
    String rule = "a device counts from the slot after its first row through that of its last";
    if (neverPresent == devices.size()) {
      throw new BadInputException(
          "no device ever counts, since "
              + rule
              + (interval.usualGap().toNanos() / 1000 < slotMicros
                  ? "; try --slot-length " + Durations.exact(interval.usualGap()) + ", and check"
                  : "; check --slot-length,")
              + " --id-field and --absent-after");
    }
    if (neverPresent > 0) {
      notes.accept(
          String.format(
              Locale.ROOT,
              "%,d of %,d devices never count: %s",
              neverPresent,
              devices.size(),
              rule));
    }
    long slots = (kept.last - kept.first) / slotMicros + 1;
    return new TelemetryTrace(devices, slots, new SlotLength(1000 * slotMicros), interval);
  }

  private static Device device(
      LongArrayList rows, long originMicros, long slotMicros, long absentAfterMicros) {
    long[] times = rows.elements();
    IntArrayList samples = new IntArrayList(rows.size());
    samples.add(Math.toIntExact((times[0] - originMicros) / slotMicros));
    LongArrayList presenceChanges = new LongArrayList();
    for (int i = 1; i < rows.size(); i++) {
      long before = samples.topInt();
      long slot = (times[i] - originMicros) / slotMicros;
      if (slot > before) {
        samples.add(Math.toIntExact(slot));
        if (times[i] - times[i - 1] <= absentAfterMicros) {
          if (!presenceChanges.isEmpty() && presenceChanges.topLong() == before + 1) {
            presenceChanges.popLong();
          } else {
            presenceChanges.add(before + 1);
          }
          presenceChanges.add(slot + 1);
        }
      }
    }
    return new Device(samples.toIntArray(), presenceChanges.toLongArray());
  }

  @Override
  public String kind() {
    return "telemetry log";
  }

  @Override
  public boolean loops() {
    return false;
  }

  @Override
  public Optional<ReportingInterval> reportingInterval() {
    return Optional.of(interval);
  }

  @Override
  public Fleet fleet(Cost cost) {
    return LongListsBySource.fleetOf(devices.keySet(), cost);
  }

  @Override
  public LinkPlayback play(List<Source> sources, long seed) {
    List<Device> own = sources.stream().map(s -> devices.getOrDefault(s.id(), NOT_IN_LOG)).toList();

    int[] nextSample = new int[own.size()];
    return new LinkPlaybackWithAbsences(
        sources, own.stream().map(Device::presenceChanges).toList()) {

      @Override
      public long poll(int source, long slot) {
        int[] samples = own.get(source).samples;
        int next = nextSample[source];
        // Polls come in slot order, so the search resumes where the last poll stopped.
        while (next < samples.length && samples[next] <= slot) {
          next++;
        }
        nextSample[source] = next;
        return next == 0 ? MISS : samples[next - 1];
      }
    };
  }

  /** Reports the ages that result if each sample is fetched in the slot in which it was taken. */
  @Override
  public boolean walkMinimumAges(List<Source> sources, long length, long seed, AgeListener ages) {
    for (int source = 0; source < sources.size(); source++) {
      Device device = devices.getOrDefault(sources.get(source).id(), NOT_IN_LOG);
      int next = 0;
      for (int i = 0;
          i < device.presenceChanges.length && device.presenceChanges[i] < length;
          i += 2) {
        long end = Math.min(device.presenceChanges[i + 1], length);
        long from = device.presenceChanges[i];
        for (; next < device.samples.length && device.samples[next] < end; next++) {
          if (device.samples[next] >= from) {
            ages.ageGrows(source, from, device.samples[next] + 1L);
            from = device.samples[next] + 1L;
          }
        }
        ages.ageGrows(source, from, end);
      }
    }
    return true;
  }
}
