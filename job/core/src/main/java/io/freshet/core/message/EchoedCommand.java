package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/** A {@link Command} as the job reads it back from Kafka: the polled ids and the budget used. */
public record EchoedCommand(String cell, long slot, List<String> ids, long units)
    implements InputMessage {
  /** Stands for a command that was ignored, or never came. */
  public static final EchoedCommand NOTHING = new EchoedCommand("", -1, List.of());

  /** A command in which each poll takes one unit of budget. */
  public EchoedCommand(String cell, long slot, List<String> ids) {
    this(cell, slot, ids, ids.size());
  }

  public static EchoedCommand of(Command command) {
    return new EchoedCommand(
        command.cell(),
        command.slot(),
        command.polls().stream().map(Command.Poll::source).toList(),
        command.units());
  }

  public ByteWriter write(ByteWriter out) {
    return out.writeLong(slot).writeList(ids, (id, to) -> to.writeString(id)).writeLong(units);
  }

  public static EchoedCommand read(String cell, ByteReader in) {
    return new EchoedCommand(
        cell, in.readLong(), in.readList(ByteReader::readString), in.readLong());
  }
}
