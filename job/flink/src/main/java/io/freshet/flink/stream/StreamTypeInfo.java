package io.freshet.flink.stream;

import io.freshet.core.message.ParsedMessage;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotCodec;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.flink.internals.ImmutableValueSerializer;
import io.freshet.flink.wire.TopSourcesSnapshot;
import org.apache.flink.api.common.serialization.SerializerConfig;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.api.java.typeutils.GenericTypeInfo;
import org.apache.flink.util.function.SerializableFunction;

/**
 * Gives a domain type a Flink serializer of its own, in place of Kryo. A record becomes bytes only
 * when it crosses to another task; chained operators pass on the object itself.
 */
public final class StreamTypeInfo<T> extends GenericTypeInfo<T> {
  public static final StreamTypeInfo<CellMessageBatch> CELL_MESSAGES =
      new StreamTypeInfo<>(
          CellMessageBatch.class, StreamTypeInfo::write, StreamTypeInfo::readMessages);
  public static final StreamTypeInfo<ShardEvents> SHARD_EVENTS =
      new StreamTypeInfo<>(ShardEvents.class, SlotCodec::write, SlotCodec::readEvents);
  public static final StreamTypeInfo<TopSources> TOP_SOURCES =
      new StreamTypeInfo<>(TopSources.class, SlotCodec::write, SlotCodec::readTopSources);
  public static final StreamTypeInfo<ShardReport> SHARD_REPORT =
      new StreamTypeInfo<>(ShardReport.class, SlotCodec::write, SlotCodec::readReport);
  private static final long serialVersionUID = 1L;

  private final SerializableFunction<T, byte[]> write;
  private final SerializableFunction<byte[], T> read;

  private StreamTypeInfo(
      Class<T> type, SerializableFunction<T, byte[]> write, SerializableFunction<byte[], T> read) {
    super(type);
    this.write = write;
    this.read = read;
  }

  @Override
  public TypeSerializer<T> createSerializer(SerializerConfig config) {
    return serializer();
  }

  public TypeSerializer<T> serializer() {
    return new ImmutableValueSerializer<>() {
      private static final long serialVersionUID = 1L;

      @Override
      protected byte[] toBytes(T value) {
        return write.apply(value);
      }

      @Override
      protected T fromBytes(byte[] bytes) {
        return read.apply(bytes);
      }

      // The cast is safe, because the method throws unless T is TopSources.
      @SuppressWarnings("unchecked")
      @Override
      public TypeSerializerSnapshot<T> snapshotConfiguration() {
        if (getTypeClass() != TopSources.class) {
          throw new IllegalStateException(getTypeClass() + " is not meant to be kept in state");
        }
        return (TypeSerializerSnapshot<T>) new TopSourcesSnapshot();
      }
    };
  }

  private static byte[] write(CellMessageBatch batch) {
    return new ByteWriter()
        .writeString(batch.cell())
        .writeList(batch.messages(), ParsedMessage::write)
        .toBytes();
  }

  private static CellMessageBatch readMessages(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    return new CellMessageBatch(in.readString(), in.readList(ParsedMessage::read));
  }
}
