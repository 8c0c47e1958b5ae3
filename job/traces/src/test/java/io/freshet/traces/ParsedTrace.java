package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.rows.TimestampOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** A trace parsed from test content, with the notes that the reader gave. */
record ParsedTrace(Trace trace, List<String> notes) {
  static ParsedTrace of(String text) {
    return of(text, TraceSettings.UNSTATED);
  }

  static ParsedTrace of(String text, TraceSettings settings) {
    return of(text.getBytes(UTF_8), settings);
  }

  static ParsedTrace of(byte[] content, TraceSettings settings) {
    try {
      Path file = Files.write(Files.createTempFile("trace", ""), content);
      try {
        List<String> notes = new ArrayList<>();
        return new ParsedTrace(TraceReader.read(file, settings, notes::add), notes);
      } finally {
        Files.delete(file);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static ParsedTrace of(List<Path> paths, TraceSettings settings) {
    List<String> notes = new ArrayList<>();
    return new ParsedTrace(TraceReader.read(paths, settings, notes::add, bytes -> {}), notes);
  }

  static TraceSettings fields(String id, String time) {
    return new TraceSettings(
        null, null, id, time, null, null, null, null, TimestampOptions.UNSTATED);
  }

  static byte[] zip(Map<String, byte[]> files) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(packed)) {
      for (Map.Entry<String, byte[]> file : new TreeMap<>(files).entrySet()) {
        ZipEntry entry = new ZipEntry(file.getKey());
        entry.setTime(0);
        out.putNextEntry(entry);
        out.write(file.getValue());
      }
    }
    return packed.toByteArray();
  }

  static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  String told() {
    return String.join("\n", notes);
  }

  List<Source> sources() {
    return trace.fleet(Cost.AGE).sources();
  }

  /** Draws each source's slots: the polled sample's age, "x" for a miss, "." while absent. */
  String picture(long slots) {
    LinkPlayback playback = trace.play(sources(), 1);
    BitSet present = new BitSet();
    List<StringBuilder> lines =
        sources().stream().map(s -> new StringBuilder(s.id() + " ")).toList();
    for (long slot = 0; slot < slots; slot++) {

      playback.presence(
          slot,
          new LinkPlayback.Presence() {
            @Override
            public void join(int source) {
              present.set(source);
            }

            @Override
            public void leave(int source) {
              present.clear(source);
            }
          });
      for (int source = 0; source < lines.size(); source++) {
        long sampled = present.get(source) ? playback.poll(source, slot) : slot;
        lines
            .get(source)
            .append(
                !present.get(source) ? "." : sampled == LinkPlayback.MISS ? "x" : slot - sampled);
      }
    }
    return String.join(" | ", lines);
  }

  String picture() {
    return picture(trace.slots());
  }
}
