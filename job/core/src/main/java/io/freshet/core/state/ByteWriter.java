package io.freshet.core.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import java.util.function.BiConsumer;

/** Writes the compact values that {@link ByteReader} reads. Small numbers take one byte. */
public final class ByteWriter {
  private byte[] bytes = new byte[128];
  private int size;

  /** Any long, as a zig-zag varint. */
  public ByteWriter writeLong(long value) {
    reserve(10);
    long rest = (value << 1) ^ (value >> 63);
    while ((rest & ~0x7FL) != 0) {
      bytes[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[size++] = (byte) rest;
    return this;
  }

  public ByteWriter writeInt(int value) {
    return writeLong(value);
  }

  /**
   * Writes a double exactly. Its bytes are reversed, so that a value like 0.5 makes a short varint.
   */
  public ByteWriter writeDouble(double value) {
    return writeLong(Long.reverseBytes(Double.doubleToLongBits(value)));
  }

  public ByteWriter writeBoolean(boolean value) {
    return writeLong(value ? 1 : 0);
  }

  public ByteWriter writeString(String value) {
    return writeBytes(value.getBytes(UTF_8));
  }

  public ByteWriter writeBytes(byte[] value) {
    return writeBytes(value, 0, value.length);
  }

  public ByteWriter writeBytes(byte[] value, int from, int length) {
    return writeInt(length).append(value, from, length);
  }

  /** Adds bytes that are encoded already. */
  public ByteWriter append(byte[] encoded) {
    return append(encoded, 0, encoded.length);
  }

  private ByteWriter append(byte[] value, int from, int length) {
    reserve(length);
    System.arraycopy(value, from, bytes, size, length);
    size += length;
    return this;
  }

  public <T> ByteWriter writeList(Collection<T> items, BiConsumer<T, ByteWriter> writeItem) {
    writeInt(items.size());
    for (T item : items) {
      writeItem.accept(item, this);
    }
    return this;
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
    }
  }
}
