package io.freshet.flink.internals;

import java.io.IOException;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.base.TypeSerializerSingleton;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.core.memory.DataInputView;
import org.apache.flink.core.memory.DataOutputView;
import org.jspecify.annotations.Nullable;

/** A Flink serializer for an immutable value: it writes one byte array, and never copies. */
public abstract class ImmutableValueSerializer<T> extends TypeSerializerSingleton<T> {
  static final TypeSerializer<byte[]> BYTES = BytePrimitiveArraySerializer.INSTANCE;
  private static final long serialVersionUID = 1L;

  protected abstract byte[] toBytes(T value);

  protected abstract T fromBytes(byte[] bytes);

  @Override
  public boolean isImmutableType() {
    return true;
  }

  /** Flink calls this only to get an object to reuse, and accepts null. */
  @Override
  public @Nullable T createInstance() {
    return null;
  }

  @Override
  public T copy(T value) {
    return value;
  }

  @Override
  public T copy(T value, T reuse) {
    return value;
  }

  @Override
  public void copy(DataInputView in, DataOutputView out) throws IOException {
    BYTES.copy(in, out);
  }

  @Override
  public int getLength() {
    return BYTES.getLength();
  }

  @Override
  public void serialize(T value, DataOutputView out) throws IOException {
    BYTES.serialize(toBytes(value), out);
  }

  @Override
  public T deserialize(DataInputView in) throws IOException {
    return fromBytes(BYTES.deserialize(in));
  }

  @Override
  public T deserialize(T reuse, DataInputView in) throws IOException {
    return deserialize(in);
  }
}
