package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.files.TableLocation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Merges equal notes about input files, so that a thousand similar files give one note. */
final class FileNoteMerger {
  private static final Pattern LINE_REFERENCE = Pattern.compile("line \\d+(: '.*')?");

  private final Map<String, List<Note>> notes = new LinkedHashMap<>();

  private record Note(TableLocation table, String text) {}

  void add(TableLocation table, String text) {
    String kind = LINE_REFERENCE.matcher(text).replaceAll("");
    notes.computeIfAbsent(kind, key -> new ArrayList<>()).add(new Note(table, text));
  }

  void skipped(TableLocation table, BadInputException why) {
    String reason = why.reason().substring(table.place().length() + 2).split("; |\\. ", -1)[0];
    add(table, "left out, as no part of the trace: " + reason);
  }

  void emit(Consumer<String> listener) {
    for (List<Note> alike : notes.values()) {
      Note first = alike.get(0);
      String more = alike.size() > 1 ? " and " + (alike.size() - 1) + " more" : "";
      boolean isOnlyFile = first.table.siblings() == TableLocation.Siblings.NONE;
      listener.accept((isOnlyFile ? "" : first.table.place() + more + ": ") + first.text);
    }
  }
}
