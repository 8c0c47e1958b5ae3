package io.freshet.flink.wire;

import io.freshet.core.message.ParsedMessage;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/** Messages of one cell that were fetched together, and so cross the network together. */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
public record EncodedArrivals(String cell, byte[] bytes) {
  public static EncodedArrivals of(String cell, List<ParsedMessage> arrivals) {
    return new EncodedArrivals(
        cell, new ByteWriter().writeList(arrivals, ParsedMessage::write).toBytes());
  }

  public List<ParsedMessage> decode() {
    return new ByteReader(bytes).readList(ParsedMessage::read);
  }
}
