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

  public ByteReader(byte[] bytes) {
    this.bytes = bytes;
  }

  public long whole() {
    long zigZag = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[position++];
      zigZag |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return (zigZag >>> 1) ^ -(zigZag & 1);
      }
    }
  }

  /** A whole number that was an int. */
  public int count() {
    return Math.toIntExact(whole());
  }

  public double real() {
    return Double.longBitsToDouble(Long.reverseBytes(whole()));
  }

  public boolean flag() {
    return whole() != 0;
  }

  public String text() {
    int length = count();
    position += length;
    return new String(bytes, position - length, length, UTF_8);
  }

  public byte[] bytes() {
    int length = count();
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public <T> List<T> list(Function<ByteReader, T> readItem) {
    int size = count();
    List<T> items = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      items.add(readItem.apply(this));
    }
    return items;
  }

  public boolean hasMore() {
    return position < bytes.length;
  }
}
