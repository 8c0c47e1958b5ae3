package io.freshet.flink.internals;

import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;

/**
 * Serializes byte arrays as Flink does, but never copies them. Otherwise the heap backend would
 * copy all of a key's arrays when the key is used during a checkpoint, doubling their heap.
 *
 * <p>Savepoints name {@link Snapshot}, so neither class may move.
 */
public final class PageSerializer extends ImmutableValueSerializer<byte[]> {
  private static final long serialVersionUID = 1L;

  @Override
  protected byte[] toBytes(byte[] page) {
    return page;
  }

  @Override
  protected byte[] fromBytes(byte[] bytes) {
    return bytes;
  }

  @Override
  public TypeSerializerSnapshot<byte[]> snapshotConfiguration() {
    return new Snapshot();
  }

  /** Identifies this serializer in savepoints. Also accepts state from Flink's own serializer. */
  public static final class Snapshot extends SimpleTypeSerializerSnapshot<byte[]> {
    public Snapshot() {
      super(PageSerializer::new);
    }

    @Override
    public TypeSerializerSchemaCompatibility<byte[]> resolveSchemaCompatibility(
        TypeSerializerSnapshot<byte[]> old) {
      return old.restoreSerializer().equals(BYTES)
          ? TypeSerializerSchemaCompatibility.compatibleAsIs()
          : super.resolveSchemaCompatibility(old);
    }
  }
}
