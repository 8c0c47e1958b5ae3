package io.freshet.core.fleet;

import io.freshet.core.state.PageArray;
import io.freshet.core.state.PageStore;
import io.freshet.core.state.StateFormat;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * The byte layout of a page of source ids. They are in UTF-8, whose byte order is code-point order.
 * A page is never changed: each edit makes a new one.
 *
 * <p>A page holds the format's version, the prefix that all its ids share, a two-byte offset for
 * each row, and at each offset the rest of that row's id. The prefix and each rest are preceded by
 * a length byte. The offset of a free row is 0.
 */
final class IdPage {
  private static final byte[] VERSION = StateFormat.newPage().toBytes();
  private static final int SHARED = VERSION.length + 1;
  private static final VarHandle OFFSETS =
      MethodHandles.byteArrayViewVarHandle(char[].class, ByteOrder.BIG_ENDIAN);

  private IdPage() {}

  static boolean has(byte[] page, int place) {
    return page.length > 0 && offset(page, place) != 0;
  }

  static byte[] id(byte[] page, int place) {
    int shared = sharedLength(page);
    int offset = offset(page, place);
    byte[] id = Arrays.copyOfRange(page, SHARED, SHARED + shared + unsigned(page, offset));
    System.arraycopy(page, offset + 1, id, shared, id.length - shared);
    return id;
  }

  /** Compares a row's id with another. */
  static int compare(byte[] page, int place, byte[] id) {
    int shared = sharedLength(page);
    int order =
        Arrays.compareUnsigned(page, SHARED, SHARED + shared, id, 0, Math.min(shared, id.length));
    int rest = offset(page, place) + 1;
    return order != 0
        ? order
        : Arrays.compareUnsigned(
            page, rest, rest + unsigned(page, rest - 1), id, shared, id.length);
  }

  static int compare(byte[] page, int place, byte[] other, int otherPlace) {
    int shared = sharedLength(page);
    int otherShared = sharedLength(other);
    int rest = offset(page, place) + 1 - shared;
    int otherRest = offset(other, otherPlace) + 1 - otherShared;
    int length = shared + unsigned(page, rest + shared - 1);
    int otherLength = otherShared + unsigned(other, otherRest + otherShared - 1);
    for (int i = 0; i < Math.min(length, otherLength); i++) {
      int order =
          unsigned(page, (i < shared ? SHARED : rest) + i)
              - unsigned(other, (i < otherShared ? SHARED : otherRest) + i);
      if (order != 0) {
        return order;
      }
    }
    return length - otherLength;
  }

  /** Returns a copy of the page, with an id added in a free row. */
  static byte[] with(byte[] page, int place, byte[] id) {
    if (page.length == 0) {
      return append(empty(id), place, id);
    }
    int shared = sharedLength(page);
    int differs = Arrays.mismatch(page, SHARED, SHARED + shared, id, 0, id.length);
    return append(differs < 0 || differs == shared ? page : sharing(page, differs), place, id);
  }

  /** Returns a copy without the row's id, or {@link PageArray#ABSENT} if no id would be left. */
  static byte[] without(byte[] page, int place) {
    int from = offset(page, place);
    int length = 1 + unsigned(page, from);
    if (page.length - length == offsetAt(page, PageStore.ROWS)) {
      return PageArray.ABSENT;
    }
    byte[] smaller = Arrays.copyOf(page, page.length - length);
    System.arraycopy(page, from + length, smaller, from, smaller.length - from);
    int first = offsetAt(page, 0);
    for (int at = first; at < first + 2 * PageStore.ROWS; at += 2) {
      int offset = (char) OFFSETS.get(page, at);
      OFFSETS.set(smaller, at, (char) (offset > from ? offset - length : offset));
    }
    setOffset(smaller, place, 0);
    return smaller;
  }

  /** Rebuilds the page with a shorter shared prefix. */
  private static byte[] sharing(byte[] page, int shared) {
    byte[] anew = empty(Arrays.copyOfRange(page, SHARED, SHARED + shared));
    for (int place = 0; place < PageStore.ROWS; place++) {
      anew = has(page, place) ? append(anew, place, id(page, place)) : anew;
    }
    return anew;
  }

  private static byte[] empty(byte[] shared) {
    byte[] page = Arrays.copyOf(VERSION, SHARED + shared.length + 2 * PageStore.ROWS);
    page[SHARED - 1] = (byte) shared.length;
    System.arraycopy(shared, 0, page, SHARED, shared.length);
    return page;
  }

  private static byte[] append(byte[] page, int place, byte[] id) {
    int rest = id.length - sharedLength(page);
    byte[] longer = Arrays.copyOf(page, page.length + 1 + rest);
    longer[page.length] = (byte) rest;
    System.arraycopy(id, id.length - rest, longer, page.length + 1, rest);
    setOffset(longer, place, page.length);
    return longer;
  }

  private static int sharedLength(byte[] page) {
    return unsigned(page, SHARED - 1);
  }

  private static int offsetAt(byte[] page, int place) {
    return SHARED + sharedLength(page) + 2 * place;
  }

  private static int offset(byte[] page, int place) {
    return (char) OFFSETS.get(page, offsetAt(page, place));
  }

  private static void setOffset(byte[] page, int place, int offset) {
    OFFSETS.set(page, offsetAt(page, place), (char) offset);
  }

  private static int unsigned(byte[] page, int at) {
    return Byte.toUnsignedInt(page[at]);
  }
}
