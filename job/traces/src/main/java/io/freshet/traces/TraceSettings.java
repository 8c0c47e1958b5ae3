package io.freshet.traces;

import io.freshet.traces.rows.TimestampOptions;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The command-line options for reading a trace. Null means: detect it, or use the default.
 *
 * @param sink the receiving node of a K7 file
 * @param absentAfter in a telemetry log, a device silent for longer than this counts as absent
 * @param from rows of a telemetry log before this time are dropped
 * @param until rows of a telemetry log at or after this time are dropped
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
    TimestampOptions times) {
  /** Stands for "auto" as {@code slotLength} or {@code absentAfter}: derive it from the log. */
  public static final Duration AUTO = Duration.ofNanos(-1);

  public static final TraceSettings UNSTATED =
      new TraceSettings(null, null, null, null, null, null, null, null, TimestampOptions.UNSTATED);

  public TraceSettings withSink(String node) {
    return new TraceSettings(
        node, slotLength, idField, timeField, absentAfter, from, until, encoding, times);
  }

  /** Returns the names of the options that the user set and that only some trace formats use. */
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
