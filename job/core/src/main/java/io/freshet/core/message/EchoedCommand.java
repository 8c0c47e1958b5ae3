package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/** A {@link Command} as the job reads it back from Kafka: who was polled, and for what budget. */
public record EchoedCommand(String cell, long slot, List<Poll> polls) implements InputMessage {
  /** Stands for a command that was ignored, or never came. */
  public static final EchoedCommand NOTHING = new EchoedCommand("", -1, List.of());

  /** A polled source, and the units of budget that its answer or its miss is expected to take. */
  public record Poll(String source, int size, int missSize) {}

  /** A command in which each poll takes one unit of budget. */
  public static EchoedCommand of(String cell, long slot, List<String> ids) {
    return new EchoedCommand(cell, slot, ids.stream().map(id -> new Poll(id, 1, 1)).toList());
  }

  public static EchoedCommand of(Command command) {
    return new EchoedCommand(
        command.cell(),
        command.slot(),
        command.polls().stream()
            .map(poll -> new Poll(poll.source(), poll.size(), poll.missSize()))
            .toList());
  }

  public List<String> ids() {
    return polls.stream().map(Poll::source).toList();
  }

  public ByteWriter write(ByteWriter out) {
    return out.writeLong(slot)
        .writeList(
            polls,
            (poll, to) -> to.writeString(poll.source).writeInt(poll.size).writeInt(poll.missSize));
  }

  public static EchoedCommand read(String cell, ByteReader in) {
    return new EchoedCommand(
        cell,
        in.readLong(),
        in.version() > 2
            ? in.readList(from -> new Poll(from.readString(), from.readInt(), from.readInt()))
            : readPollsOfFormat2(in));
  }

  /** Format 2 stored only the sum of the sizes. Sharing it out evenly leaves the same debt. */
  private static List<Poll> readPollsOfFormat2(ByteReader in) {
    List<String> ids = in.readList(ByteReader::readString);
    long units = in.readLong();
    List<Poll> polls = new ArrayList<>();
    for (String id : ids) {
      int size = (int) ((units + polls.size()) / ids.size());
      polls.add(new Poll(id, size, size));
    }
    return polls;
  }
}
