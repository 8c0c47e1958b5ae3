package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.files.TableLocation;
import io.freshet.traces.files.TraceFiles;
import io.freshet.traces.recording.Recording;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowCounts;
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
public final class TraceReader implements TraceFiles.Visitor {

  /**
   * The first that recognises a table's headings reads it. A telemetry log can also be known by its
   * values.
   */
  private static final List<TraceFormat> FORMATS =
      List.of(K7Format.FORMAT, LinkFormat.FORMAT, TelemetryLogReader.FORMAT);

  private final TraceSettings settings;
  private final LongConsumer progress;
  private final RowCounts counts = new RowCounts();
  private final FileNotes fileNotes = new FileNotes();
  private final List<BadInputException> skipped = new ArrayList<>();
  private TraceFormat format = TelemetryLogReader.FORMAT;
  private TraceFormat.@Nullable Builder reading;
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
   * @param notes hears of every row that is left out and of everything that had to be assumed
   * @param progress hears how many bytes of them are read
   */
  public static Trace read(
      List<Path> paths, TraceSettings settings, Consumer<String> notes, LongConsumer progress) {
    String name =
        UserText.printable(paths.get(0).toString())
            + (paths.size() > 1 ? " and " + (paths.size() - 1) + " more" : "");
    if (paths.size() == 1 && Recording.isAt(paths.get(0))) {
      try {
        return noteUnused(
            RecordingReader.read(new Recording(paths.get(0)), notes), settings, List.of(), notes);
      } catch (BadInputException e) {
        throw e.reason().startsWith(name) ? e : e.at(name);
      }
    }
    TraceReader traces = new TraceReader(settings, progress);
    try {
      new TraceFiles(traces, settings.encoding()).walk(paths);
    } finally {
      traces.fileNotes.tell(notes);
    }
    return traces.finish(name, notes);
  }

  private Trace finish(String name, Consumer<String> notes) {
    if (reading == null || tables == 0) {
      throw skipped.get(0);
    }
    try {
      return noteUnused(reading.finish(notes), settings, format.options(), notes);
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
  public void read(TableLocation member, RowReader rows) throws IOException {
    if (rows.fields().containsAll(List.of("format", "version", "topic", "offset"))) {
      throw new BadInputException(
          "a recording must start with its format line, and be a file on its own that comes through"
              + " no pipe or zip");
    }
    TraceFormat own = formatOf(rows.fields()).orElse(TelemetryLogReader.FORMAT);
    if (reading == null || tables == 0) {
      format = own;
      reading = own.newBuilder().apply(settings, counts);
    } else if (!own.equals(format)) {
      throw new NotATraceException("it is not the same kind of trace as the files before it");
    }
    if (member.siblings() != TableLocation.Siblings.NONE) {
      counts.beginFile(member.place());
    }
    reading.add(member, rows, note -> note(member, note));
    tables++;
  }

  @Override
  public void note(TableLocation member, String note) {
    fileNotes.add(member, note);
  }

  @Override
  public void skip(TableLocation member, BadInputException why) {
    skipped.add(why);
    fileNotes.skipped(member, why);
  }

  @Override
  public void advance(long more) {
    bytes += more;
    progress.accept(bytes);
  }

  private static Trace noteUnused(
      Trace trace, TraceSettings settings, List<String> used, Consumer<String> notes) {
    settings.specialOptions().stream()
        .filter(option -> !used.contains(option))
        .forEach(option -> notes.accept(option + " has no effect on a " + trace.kind()));
    return trace;
  }
}
