package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * A message that was read, with what it takes to reject it later.
 *
 * @param payload the start of the message
 */
public record Arrival(Input input, Origin origin, String payload) {
  /** Reads a message of an input topic, or throws {@link BadInputException}. */
  public static Arrival decode(RawMessage message) {
    Input input =
        switch (message.topic()) {
          case TICKS -> MessageReader.tick(message.value());
          case RECEIPTS -> MessageReader.receipt(message.value());
          case SOURCES -> MessageReader.sourceChange(message.value());
          default -> throw new IllegalArgumentException(message.topic() + " is no input");
        };
    return new Arrival(input, message.origin(), Reject.startOf(message.value()));
  }

  public Reject reject(String reason) {
    return new Reject(input.cell(), origin, reason, payload);
  }

  public void write(ByteWriter out) {
    out.text(input.cell());
    if (input instanceof Tick tick) {
      tick.write(out.whole(0));
    } else if (input instanceof Receipt receipt) {
      receipt.write(out.whole(1));
    } else {
      ((SourceChange) input).write(out.whole(2));
    }
    origin.write(out);
    out.text(payload);
  }

  public static Arrival read(ByteReader in) {
    String cell = in.text();
    Input input =
        switch (in.count()) {
          case 0 -> Tick.read(cell, in);
          case 1 -> Receipt.read(cell, in);
          default -> SourceChange.read(in);
        };
    return new Arrival(input, Origin.read(in), in.text());
  }
}
