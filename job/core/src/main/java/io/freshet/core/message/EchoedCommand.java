package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/** A {@link Command} that the job reads back from its topic: whom it polled, with what budget. */
public record EchoedCommand(String cell, long slot, List<String> ids, long units)
    implements InputMessage {
  /** Stands for a command that was ignored, or never came. */
  public static final EchoedCommand NOTHING = new EchoedCommand("", -1, List.of());

  /** Polls of one unit each. */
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
