package io.freshet.analysis.trace;

import io.freshet.analysis.recording.Recording;
import io.freshet.analysis.trace.rows.FieldRole;
import io.freshet.analysis.trace.rows.Rows;
import io.freshet.analysis.trace.rows.TextFile;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.zip.ZipException;

/** Recognises the kind of a trace from its content, and reads it. */
public final class Traces {
  /** The first that recognises a file reads it. */
  private static final List<TraceFormat> FORMATS =
      List.of(new K7Format(), new LinkFormat(), new TelemetryFormat());

  private static final int LONGEST_FIRST_LINE = 1000;

  private Traces() {}

  public static Trace read(Path file, TraceSettings settings, Consumer<String> notes) {
    return read(file, settings, notes, bytes -> {});
  }

  /**
   * Reads a trace.
   *
   * @param notes hears of every row that is left out and of everything that had to be assumed
   * @param progress hears how many bytes of the file are read
   */
  public static Trace read(
      Path file, TraceSettings settings, Consumer<String> notes, LongConsumer progress) {
    String name = UserText.printable(file.toString());
    if (Files.isDirectory(file)) {
      throw new BadInputException("it is a folder; name a file").at(name);
    }
    try (InputStream content = new Counted(Files.newInputStream(file), progress);
        BufferedReader text =
            new BufferedReader(TextFile.of(content, settings.encoding(), notes))) {
      return isRecording(text)
          ? readRecording(file, settings, notes)
          : readRows(text, settings, notes);
    } catch (BadInputException e) {
      // A recording names itself.
      throw e.reason().startsWith(name + ", line ") ? e : e.at(name);
    } catch (IOException e) {
      throw new BadInputException(explain(e), e).at(name);
    }
  }

  private static boolean isRecording(BufferedReader text) throws IOException {
    text.mark(LONGEST_FIRST_LINE);
    StringBuilder line = new StringBuilder();
    for (int next;
        line.length() < LONGEST_FIRST_LINE && (next = text.read()) >= 0 && next != '\n'; ) {
      line.append((char) next);
    }
    text.reset();
    return Recording.startsWith(line.toString());
  }

  private static Trace readRecording(Path file, TraceSettings settings, Consumer<String> notes) {
    if (!Files.isRegularFile(file)) {
      throw new BadInputException("a recording cannot come through a pipe; save it as a file");
    }
    return noteUnused(RecordingReader.read(new Recording(file), notes), settings, List.of(), notes);
  }

  private static Trace readRows(Reader text, TraceSettings settings, Consumer<String> notes)
      throws IOException {
    Rows rows = Rows.of(text, fields -> formatOf(fields, settings).isPresent(), notes);
    if (rows.fields().containsAll(List.of("format", "version", "topic", "offset"))) {
      throw new BadInputException(
          "a recording must start with its format line; remove what is before or around it");
    }
    TraceFormat format =
        formatOf(rows.fields(), settings).orElseThrow(() -> unknown(rows.fields(), settings));
    return noteUnused(format.read(rows, settings, notes), settings, format.options(), notes);
  }

  private static Trace noteUnused(
      Trace trace, TraceSettings settings, List<String> used, Consumer<String> notes) {
    settings.specialOptions().stream()
        .filter(option -> !used.contains(option))
        .forEach(option -> notes.accept(option + " has no effect on a " + trace.kind()));
    return trace;
  }

  private static Optional<TraceFormat> formatOf(List<String> fields, TraceSettings settings) {
    return FORMATS.stream().filter(format -> format.recognises(fields, settings)).findFirst();
  }

  private static BadInputException unknown(List<String> fields, TraceSettings settings) {
    if (settings.idField() != null || settings.timeField() != null) {
      // One of these says just what is missing.
      Roles.ID.require(fields, settings.idField());
      Roles.TIME.require(fields, settings.timeField());
    }
    return new BadInputException(
        "cannot tell what kind of trace this is"
            + (fields.isEmpty() ? "" : " from the fields " + FieldRole.list(fields))
            + "; a link trace has the header slot,source,delivered, and a telemetry log needs a"
            + " device id and a time, which --id-field and --time-field can name. A fleet file goes"
            + " with --fleet, or to simulate");
  }

  private static String explain(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file; check the path";
    }
    if (failure instanceof EOFException || failure instanceof ZipException) {
      return "the gzip data is damaged or cut short; fetch it again, or unpack what is left with"
          + " zcat";
    }
    return "cannot read it: "
        + (failure instanceof AccessDeniedException
            ? "permission denied"
            : UserText.printable(String.valueOf(failure.getMessage())));
  }

  private static final class Counted extends FilterInputStream {
    private final LongConsumer progress;
    private long bytes;

    Counted(InputStream in, LongConsumer progress) {
      super(in);
      this.progress = progress;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = in.read(into, offset, length);
      bytes += Math.max(0, count);
      progress.accept(bytes);
      return count;
    }
  }
}
