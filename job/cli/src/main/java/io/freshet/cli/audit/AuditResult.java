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
 * The result of comparing recorded commands with those that a replay gives.
 *
 * @param commands how many slots have a recorded command
 * @param differing in how many of those slots the replay gave another command, or none
 * @param first the earliest such difference in the recording, or null if the audit passed
 */
public record AuditResult(long commands, long differing, @Nullable Difference first) {
  /** A recorded command, and the one that the job now gives for its slot, if any. */
  public record Difference(Command recorded, @Nullable Command replayed) {}

  /** Matches replayed commands with the recorded ones. */
  static final class CommandComparison {
    /** Indices may differ by this share, because two JVMs may round a logarithm differently. */
    private static final double INDEX_TOLERANCE = 1e-12;

    private final Map<CellSlot, SlotComparison> entries = new LinkedHashMap<>();

    private record CellSlot(String cell, long slot) {}

    private static final class SlotComparison {
      final Command recorded;
      boolean matched;
      @Nullable Command mismatch;

      SlotComparison(Command recorded) {
        this.recorded = recorded;
      }
    }

    /** Keeps only the first recorded command of each slot, as that is the one a gateway obeys. */
    CommandComparison(Recording recording) {
      recording.forEach(
          message -> {
            if (message.topic() == Topic.COMMANDS) {
              Command command = MessageReader.command(message.value());
              entries.putIfAbsent(
                  new CellSlot(command.cell(), command.slot()), new SlotComparison(command));
            }
          });
      if (entries.isEmpty()) {
        throw new BadInputException(
            "the recording has no commands, so there is nothing to audit; record after the job has"
                + " run");
      }
    }

    void add(Command replayed) {
      SlotComparison entry = entries.get(new CellSlot(replayed.cell(), replayed.slot()));
      if (entry != null && !entry.matched && entry.mismatch == null) {
        entry.matched = agree(entry.recorded.polls(), replayed.polls());
        entry.mismatch = entry.matched ? null : replayed;
      }
    }

    AuditResult result() {
      List<SlotComparison> differing =
          entries.values().stream().filter(entry -> !entry.matched).toList();
      return new AuditResult(
          entries.size(),
          differing.size(),
          differing.isEmpty()
              ? null
              : new Difference(differing.get(0).recorded, differing.get(0).mismatch));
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
              || Math.abs(a.index() - b.index())
                  <= INDEX_TOLERANCE * Math.min(a.index(), b.index()));
    }
  }
}
