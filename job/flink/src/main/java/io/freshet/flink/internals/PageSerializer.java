package io.freshet.flink.internals;

import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;
import org.apache.flink.api.common.typeutils.TypeSerializerSchemaCompatibility;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;

/**
 * Flink's serializer of byte arrays, but one that never copies. The heap backend would copy all of
 * a key's pages when it is touched during a checkpoint, which doubles the heap that they take.
 *
 * <p>Savepoints name {@link Snapshot}, so neither class may move.
 */
public final class PageSerializer extends BytesSerializer<byte[]> {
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

  /** It also takes pages that Flink's own serializer wrote. */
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
