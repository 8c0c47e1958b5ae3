package io.freshet.core.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Reads what {@link ByteWriter} wrote, in the same order. */
public final class ByteReader {
  private final byte[] bytes;
  private int position;
  private int version = StateFormat.VERSION;

  /** Reads bytes that are in this release's {@link StateFormat} and start with no version. */
  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Reads a stored page of any release, from just after the version that it starts with. */
  public static ByteReader ofPage(byte[] page) {
    ByteReader in = new ByteReader(page);
    in.version = in.readInt();
    return in;
  }

  /** The {@link StateFormat} in which the bytes were written. */
  public int version() {
    return version;
  }

  public long readLong() {
    long zigZag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[position++];
      zigZag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigZag >>> 1) ^ -(zigZag & 1);
      }
    }
  }

  public int readInt() {
    return Math.toIntExact(readLong());
  }

  public double readDouble() {
    return Double.longBitsToDouble(Long.reverseBytes(readLong()));
  }

  public boolean readBoolean() {
    return readLong() != 0;
  }

  public String readString() {
    int length = readInt();
    position += length;
    return new String(bytes, position - length, length, UTF_8);
  }

  public byte[] readBytes() {
    int length = readInt();
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public <T> List<T> readList(Function<ByteReader, T> readItem) {
    int size = readInt();
    List<T> items = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      items.add(readItem.apply(this));
    }
    return items;
  }

  /** All that has not been read yet. */
  public byte[] rest() {
    return Arrays.copyOfRange(bytes, position, bytes.length);
  }

  public boolean hasMore() {
    return position < bytes.length;
  }
}
