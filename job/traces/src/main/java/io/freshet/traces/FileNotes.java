package io.freshet.traces;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.files.TableLocation;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Gathers what is noted of single files, so that a thousand that are alike give one note. */
final class FileNotes {
  private static final Pattern PARTICULARS = Pattern.compile("line \\d+(: '.*')?");

  private final Map<String, Note> notes = new LinkedHashMap<>();

  private static final class Note {
    final TableLocation first;
    final String text;
    int files;

    Note(TableLocation first, String text) {
      this.first = first;
      this.text = text;
    }
  }

  void add(TableLocation member, String text) {
    notes.computeIfAbsent(PARTICULARS.matcher(text).replaceAll(""), key -> new Note(member, text))
        .files++;
  }

  void skipped(TableLocation member, BadInputException why) {
    String reason = why.reason().substring(member.place().length() + 2).split("; |\\. ", -1)[0];
    add(member, "left out, as no part of the trace: " + reason);
  }

  void tell(Consumer<String> listener) {
    for (Note note : notes.values()) {
      String more = note.files > 1 ? " and " + (note.files - 1) + " more" : "";
      listener.accept(
          (note.first.siblings() == TableLocation.Siblings.NONE
                  ? ""
                  : note.first.place() + more + ": ")
              + note.text);
    }
  }
}
