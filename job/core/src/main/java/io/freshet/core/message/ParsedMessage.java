package io.freshet.core.message;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;

/** A parsed message, with the origin and the start of the text that a rejection would quote. */
public record ParsedMessage(InputMessage input, MessageOrigin origin, String payload) {
  /** Reads a message of a topic that the job follows, or throws {@link BadInputException}. */
  public static ParsedMessage decode(RawMessage message, FleetSettings settings) {
    return new ParsedMessage(
        inputOf(message, settings), message.origin(), Rejection.startOf(message.value()));
  }

  private static InputMessage inputOf(RawMessage message, FleetSettings settings) {
    try {
      return switch (message.topic()) {
        case TICKS -> MessageReader.tick(message.value());
        case RECEIPTS -> MessageReader.receipt(message.value());
        case SOURCES -> MessageReader.sourceChange(message.value(), settings);
        case COMMANDS -> EchoedCommand.of(MessageReader.command(message.value()));
        default -> throw new IllegalArgumentException(message.topic() + " is no input");
      };
    } catch (BadInputException e) {
      throw e;
    } catch (RuntimeException e) {
      // Any other exception would restart the job, which would then fail on the same message again.
      throw new BadInputException(
          "the message cannot be used: " + UserText.printable(e.toString()), e);
    }
  }

  public Rejection reject(String reason) {
    return new Rejection(input.cell(), origin, reason, payload);
  }

  public void write(ByteWriter out) {
    out.writeString(input.cell());
    if (input instanceof Tick tick) {
      tick.write(out.writeInt(0));
    } else if (input instanceof Receipt receipt) {
      receipt.write(out.writeInt(1));
    } else if (input instanceof SourceChange change) {
      change.write(out.writeInt(2));
    } else {
      ((EchoedCommand) input).write(out.writeInt(3));
    }
    origin.write(out);
    out.writeString(payload);
  }

  public static ParsedMessage read(ByteReader in) {
    String cell = in.readString();
    InputMessage input =
        switch (in.readInt()) {
          case 0 -> Tick.read(cell, in);
          case 1 -> Receipt.read(cell, in);
          case 2 -> SourceChange.read(in);
          default -> EchoedCommand.read(cell, in);
        };
    return new ParsedMessage(input, MessageOrigin.read(in), in.readString());
  }
}
