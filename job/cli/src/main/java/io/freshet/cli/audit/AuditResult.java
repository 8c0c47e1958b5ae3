package io.freshet.cli.audit;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.traces.recording.Recording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What an audit found.
 *
 * @param commands how many slots have a recorded command
 * @param differing how many of them the job now decides otherwise, or not at all
 * @param first the one of those that was recorded first
 */
public record AuditResult(long commands, long differing, @Nullable Difference first) {
  /** A recorded command, and the one that the job now gives for its slot, if any. */
  public record Difference(Command recorded, @Nullable Command replayed) {}

  /** Matches replayed commands with the recorded ones. */
  static final class Comparison {
    /** Two JVMs may round a logarithm differently. */
    private static final double ROUNDING = 1e-12;

    private final Map<Key, Entry> entries = new LinkedHashMap<>();

    private record Key(String cell, long slot) {}

    private static final class Entry {
      final Command recorded;
      boolean confirmed;
      @Nullable Command contrary;

      Entry(Command recorded) {
        this.recorded = recorded;
      }
    }

    /** A gateway acts on the first command for a slot, so that is the one that counts. */
    Comparison(Recording recording) {
      recording.forEach(
          message -> {
            if (message.topic() == Topic.COMMANDS) {
              Command command = MessageReader.command(message.value());
              entries.putIfAbsent(new Key(command.cell(), command.slot()), new Entry(command));
            }
          });
      if (entries.isEmpty()) {
        throw new BadInputException(
            "the recording has no commands, so there is nothing to audit; record after the job has"
                + " run");
      }
    }

    void add(Command replayed) {
      Entry entry = entries.get(new Key(replayed.cell(), replayed.slot()));
      if (entry != null && !entry.confirmed && entry.contrary == null) {
        entry.confirmed = agree(entry.recorded.polls(), replayed.polls());
        entry.contrary = entry.confirmed ? null : replayed;
      }
    }

    AuditResult verdict() {
      List<Entry> differing = entries.values().stream().filter(entry -> !entry.confirmed).toList();
      return new AuditResult(
          entries.size(),
          differing.size(),
          differing.isEmpty()
              ? null
              : new Difference(differing.get(0).recorded, differing.get(0).contrary));
    }

    private static boolean agree(List<Command.Poll> recorded, List<Command.Poll> replayed) {
      return recorded.size() == replayed.size()
          && IntStream.range(0, recorded.size())
              .allMatch(i -> agree(recorded.get(i), replayed.get(i)));
    }

    private static boolean agree(Command.Poll a, Command.Poll b) {
      return a.source().equals(b.source())
          && a.age() == b.age()
          && (a.index() == b.index()
              || Math.abs(a.index() - b.index()) <= ROUNDING * Math.min(a.index(), b.index()));
    }
  }
}
