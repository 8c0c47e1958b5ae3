package io.freshet.traces;

import io.freshet.traces.rows.TimeSettings;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a trace. Whatever is null is left to the content or to its default.
 *
 * @param sink the receiving node of a K7 file
 * @param absentAfter the longest gap in a telemetry log across which a device still counts
 * @param from the first time of a telemetry log to keep
 * @param until the time from which on a telemetry log is left out
 */
public record TraceSettings(
    @Nullable String sink,
    @Nullable Duration slotLength,
    @Nullable String idField,
    @Nullable String timeField,
    @Nullable Duration absentAfter,
    @Nullable String from,
    @Nullable String until,
    @Nullable Charset encoding,
    TimeSettings times) {
  /** As a slot length or an absence: to be found from the times of a telemetry log. */
  public static final Duration AUTO = Duration.ofNanos(-1);

  public static final TraceSettings UNSTATED =
      new TraceSettings(null, null, null, null, null, null, null, null, TimeSettings.UNSTATED);

  public TraceSettings withSink(String node) {
    return new TraceSettings(
        node, slotLength, idField, timeField, absentAfter, from, until, encoding, times);
  }

  /** Those of the options given that only some kinds of trace have a use for. */
  List<String> formatSpecificOptions() {
    Map<String, @Nullable Object> options = new LinkedHashMap<>();
    options.put("--sink", sink);
    options.put("--slot-length auto", AUTO.equals(slotLength) ? slotLength : null);
    options.put("--absent-after", absentAfter);
    options.put("--from", from);
    options.put("--until", until);
    options.values().removeIf(Objects::isNull);
    return List.copyOf(options.keySet());
  }
}
