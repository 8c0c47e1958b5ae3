package io.freshet.flink.wire;

import io.freshet.core.message.RawMessage;
import io.freshet.core.schedule.Frame;
import io.freshet.core.schedule.Offer;
import io.freshet.core.schedule.WireFormat;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * How one kind of record becomes bytes. Savepoints store a codec by its name.
 *
 * @param <T> the record, which is never changed once made
 */
record Codec<T>(
    String name, Class<T> type, BiConsumer<T, ByteWriter> write, Function<ByteReader, T> read) {
  private static final List<Codec<?>> ALL =
      List.of(
          new Codec<>("raw", RawMessage.class, RawMessage::write, RawMessage::read),
          new Codec<>("fetched", Fetched.class, Fetched::write, Fetched::read),
          new Codec<>("arrivals", Arrivals.class, Arrivals::write, Arrivals::read),
          new Codec<>("frame", Frame.class, WireFormat::write, WireFormat::readFrame),
          new Codec<>("offer", Offer.class, WireFormat::write, WireFormat::readOffer),
          new Codec<>("round", RoundKey.class, RoundKey::write, RoundKey::read),
          new Codec<>("outgoing", Outgoing.class, Outgoing::write, Outgoing::read));

  static String nameOf(Class<?> type) {
    return ALL.stream().filter(codec -> codec.type == type).findFirst().orElseThrow().name;
  }

  // A name is only ever stored beside the type that it was found by.
  @SuppressWarnings("unchecked")
  static <T> Codec<T> named(String name) {
    return (Codec<T>)
        ALL.stream().filter(codec -> codec.name.equals(name)).findFirst().orElseThrow();
  }
}
