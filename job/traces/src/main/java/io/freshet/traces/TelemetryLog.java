package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.playback.Playback;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** When each device had a new sample, and when it was there at all. Its links never fail. */
record TelemetryLog(
    Map<String, Device> devices, long slots, SlotLength slotLength, ReportingInterval interval)
    implements Trace {
  private static final Device UNSEEN = new Device(new int[0], new long[0]);

  /**
   * The timeline of one device.
   *
   * @param samples the slots in which the device had a new sample, ascending
   * @param stays the slots in which the device alternately joins and leaves the fleet
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  record Device(int[] samples, long[] stays) {}

  /** Cuts the sorted times into slots. All lengths and times are in microseconds. */
  static TelemetryLog of(
      ValuesBySource times,
      TimestampOutliers.Stretch kept,
      long slotLength,
      ReportingInterval cadence,
      Consumer<String> notes) {
    long absentAfter =
        cadence.absentAfter() == null ? Long.MAX_VALUE : cadence.absentAfter().toNanos() / 1000;
    Map<String, Device> devices =
        times.drain(own -> own.isEmpty() ? null : device(own, kept.first, slotLength, absentAfter));
    long fleeting = devices.values().stream().filter(device -> device.stays.length == 0).count();
    String rule = "a device counts from the slot after its first row through that of its last";
    if (fleeting == devices.size()) {
      throw new BadInputException(
          "no device ever counts, since "
              + rule
              + (cadence.usualGap().toNanos() / 1000 < slotLength
                  ? "; try --slot-length " + Durations.exact(cadence.usualGap()) + ", and check"
                  : "; check --slot-length,")
              + " --id-field and --absent-after");
    }
    if (fleeting > 0) {
      notes.accept(
          String.format(
              Locale.ROOT, "%,d of %,d devices never count: %s", fleeting, devices.size(), rule));
    }
    long slots = (kept.last - kept.first) / slotLength + 1;
    return new TelemetryLog(devices, slots, new SlotLength(1000 * slotLength), cadence);
  }

  private static Device device(LongArrayList rows, long origin, long slotLength, long absentAfter) {
    long[] times = rows.elements();
    IntArrayList samples = new IntArrayList(rows.size());
    samples.add(Math.toIntExact((times[0] - origin) / slotLength));
    LongArrayList stays = new LongArrayList();
    for (int i = 1; i < rows.size(); i++) {
      long before = samples.topInt();
      long slot = (times[i] - origin) / slotLength;
      if (slot > before) {
        samples.add(Math.toIntExact(slot));
        if (times[i] - times[i - 1] <= absentAfter) {
          if (!stays.isEmpty() && stays.topLong() == before + 1) {
            stays.popLong();
          } else {
            stays.add(before + 1);
          }
          stays.add(slot + 1);
        }
      }
    }
    return new Device(samples.toIntArray(), stays.toLongArray());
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
  public Optional<ReportingInterval> cadence() {
    return Optional.of(interval);
  }

  @Override
  public Fleet fleet(Cost cost) {
    return ValuesBySource.fleetOf(devices.keySet(), cost);
  }

  @Override
  public Playback play(List<Source> sources, long seed) {
    List<Device> own = sources.stream().map(s -> devices.getOrDefault(s.id(), UNSEEN)).toList();

    int[] unseen = new int[own.size()];
    return new SourcePresence(sources, own.stream().map(Device::stays).toList()) {

      @Override
      public long poll(int source, long slot) {
        int[] samples = own.get(source).samples;
        int next = unseen[source];
        // Slots only go forward, so a whole run reads each sample once.
        while (next < samples.length && samples[next] <= slot) {
          next++;
        }
        unseen[source] = next;
        return next == 0 ? MISS : samples[next - 1];
      }
    };
  }

  /** With an unlimited budget, every sample is fetched in its own slot. */
  @Override
  public boolean freshestAges(List<Source> sources, long length, long seed, Ages ages) {
    for (int source = 0; source < sources.size(); source++) {
      Device device = devices.getOrDefault(sources.get(source).id(), UNSEEN);
      int next = 0;
      for (int i = 0; i < device.stays.length && device.stays[i] < length; i += 2) {
        long end = Math.min(device.stays[i + 1], length);
        long from = device.stays[i];
        for (; next < device.samples.length && device.samples[next] < end; next++) {
          if (device.samples[next] >= from) {
            ages.rise(source, from, device.samples[next] + 1L);
            from = device.samples[next] + 1L;
          }
        }
        ages.rise(source, from, end);
      }
    }
    return true;
  }
}
