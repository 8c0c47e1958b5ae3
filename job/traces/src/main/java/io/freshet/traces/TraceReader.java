package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.files.TraceFileWalker;
import io.freshet.traces.recording.Recording;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Recognises the kind of a trace from its content, and reads it. */
public final class TraceReader implements TraceFileWalker.Visitor {

  /** The formats, in the order tried. A table that matches none is read as a telemetry log. */
  private static final List<TraceFormat> FORMATS =
      List.of(K7TraceBuilder.FORMAT, LinkTraceBuilder.FORMAT, TelemetryTraceBuilder.FORMAT);

  private final TraceSettings settings;
  private final LongConsumer progress;
  private final RowDiagnostics diagnostics = new RowDiagnostics();
  private final FileNoteMerger fileNotes = new FileNoteMerger();
  private final List<BadInputException> skipped = new ArrayList<>();
  private TraceFormat format = TelemetryTraceBuilder.FORMAT;
  private TraceFormat.@Nullable Builder builder;
  private int tables;
  private long bytes;

  private TraceReader(TraceSettings settings, LongConsumer progress) {
    this.settings = settings;
    this.progress = progress;
  }

  public static Trace read(Path file, TraceSettings settings, Consumer<String> notes) {
    return read(List.of(file), settings, notes, bytes -> {});
  }

  /**
   * Reads files, folders and archives as one trace.
   *
   * @param notes receives a message for each kind of skipped row and for each assumption made
   * @param progress receives the number of bytes read so far
   */
  public static Trace read(
      List<Path> paths, TraceSettings settings, Consumer<String> notes, LongConsumer progress) {
    String name =
        UserText.printable(paths.get(0).toString())
            + (paths.size() > 1 ? " and " + (paths.size() - 1) + " more" : "");
    if (paths.size() == 1 && Recording.isAt(paths.get(0))) {
      try {
        return noteUnusedOptions(
            RecordingTraceBuilder.read(new Recording(paths.get(0)), notes),
            settings,
            List.of(),
            notes);
      } catch (BadInputException e) {
        throw e.reason().startsWith(name) ? e : e.at(name);
      }
    }
    TraceReader traces = new TraceReader(settings, progress);
    try {
      new TraceFileWalker(traces, settings.encoding()).walk(paths);
    } finally {
      traces.fileNotes.emit(notes);
    }
    return traces.finish(name, notes);
  }

  private Trace finish(String name, Consumer<String> notes) {
    if (builder == null || tables == 0) {
      throw skipped.get(0);
    }
    try {
      return noteUnusedOptions(builder.finish(notes), settings, format.options(), notes);
    } catch (BadInputException e) {
      throw e.at(name);
    }
  }

  @Override
  public boolean isHeader(List<String> cells) {
    return formatOf(cells).isPresent();
  }

  private Optional<TraceFormat> formatOf(List<String> fields) {
    return FORMATS.stream().filter(known -> known.recogniser().test(fields, settings)).findFirst();
  }

  @Override
  public void read(TableLocation table, RowReader rows) throws IOException {
    if (rows.fields().containsAll(List.of("format", "version", "topic", "offset"))) {
      throw new BadInputException(
          "a recording must start with its format line, and be a file on its own that comes through"
              + " no pipe or zip");
    }
    TraceFormat detected = formatOf(rows.fields()).orElse(TelemetryTraceBuilder.FORMAT);
    if (builder == null || tables == 0) {
      format = detected;
      builder = detected.newBuilder().apply(settings, diagnostics);
    } else if (!detected.equals(format)) {
      throw new NotATraceException("it is not the same kind of trace as the files before it");
    }
    if (table.siblings() != TableLocation.Siblings.NONE) {
      diagnostics.beginFile(table.place());
    }
    builder.add(table, rows, note -> note(table, note));
    tables++;
  }

  @Override
  public void note(TableLocation table, String note) {
    fileNotes.add(table, note);
  }

  @Override
  public void skip(TableLocation table, BadInputException why) {
    skipped.add(why);
    fileNotes.skipped(table, why);
  }

  @Override
  public void advance(long more) {
    bytes += more;
    progress.accept(bytes);
  }

  private static Trace noteUnusedOptions(
      Trace trace, TraceSettings settings, List<String> used, Consumer<String> notes) {
    settings.formatSpecificOptions().stream()
        .filter(option -> !used.contains(option))
        .forEach(option -> notes.accept(option + " has no effect on a " + trace.kind()));
    return trace;
  }
}
