package io.freshet.core.state;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A table of numeric fields, stored row by row in the pages of a {@link PageArray}. A row's fields
 * lie side by side, so that reading a source takes one CPU cache miss and not one for each field.
 *
 * <p>The order in which the fields are declared is the stored layout, so a later release must put
 * new fields in a new {@link PageKind}. A field is 0 until it is set, and rows of zeros take no
 * heap.
 */
public final class PagedRows extends PageArray {
  private static final VarHandle CHARS = viewAs(char[].class);
  private static final VarHandle INTS = viewAs(int[].class);
  private static final VarHandle LONGS = viewAs(long[].class);

  // A page starts with the format's version, the width of a row in bytes, and the base slot that
  // slot fields are offsets from.
  private static final int WIDTH = 7;
  private static final int BASE_SLOT = 8;

  private static final int FIRST_ROW = 16;
  private static final int WIDEST = 255;
  private static final int FAR = Integer.MIN_VALUE;

  private final @Nullable PagedRows farSlots;
  private int width;

  PagedRows(PageKind kind, PageStore store, @Nullable PagedRows farSlots) {
    super(kind, store);
    this.farSlots = farSlots;
  }

  /** Rows for derived data, which are never checkpointed. */
  public static PagedRows unstored() {
    return new PageStore().rows(PageKind.BELIEFS, PageKind.FAR_BELIEF_SLOTS);
  }

  private static VarHandle viewAs(Class<?> array) {
    return MethodHandles.byteArrayViewVarHandle(array, ByteOrder.LITTLE_ENDIAN);
  }

  private int addField(int bytes) {
    if (count() > 0) {
      throw new IllegalStateException("a field is added to rows that are in use");
    }
    if (width + bytes > WIDEST) {
      throw new IllegalStateException("a row is wider than a page can say");
    }
    width += bytes;
    return width - bytes;
  }

  private byte[] pageOf(int row) {
    return get(row >>> PageStore.ROW_BITS);
  }

  private int startOf(int row) {
    return FIRST_ROW + (row & (PageStore.ROWS - 1)) * width;
  }

  /** Returns a row's page for editing. Pages grow on demand, so that a small cell stays small. */
  private byte[] editRow(int row) {
    int index = row >>> PageStore.ROW_BITS;
    byte[] page = get(index);
    if (startOf(row) >= page.length) {
      int rows = index > 0 ? PageStore.ROWS : Integer.highestOneBit(2 * row + 1);
      byte[] start = page.length > 0 ? page : StateFormat.newPage().toBytes();
      byte[] longer = Arrays.copyOf(start, FIRST_ROW + rows * width);
      longer[WIDTH] = (byte) width;
      set(index, longer);
    }
    return edit(index);
  }

  @Override
  void check(byte[] page) {
    int stored = Byte.toUnsignedInt(page[WIDTH]);
    if (stored != width) {
      throw new IllegalStateException(
          "a stored page has rows of %d bytes, where these have %d; restore the state with the release that wrote it"
              .formatted(stored, width));
    }
  }

  @Override
  public void shrink(int index, int rows) {
    super.shrink(index, rows);
    if (get(index).length > FIRST_ROW + 2 * rows * width) {
      set(index, Arrays.copyOf(get(index), FIRST_ROW + rows * width));
    }
  }

  /** A boolean field, which takes one byte. */
  public final class Flag {
    private final int place = addField(1);

    public boolean get(int row) {
      byte[] page = pageOf(row);
      int at = startOf(row) + place;
      return at < page.length && page[at] != 0;
    }

    public void set(int row, boolean value) {
      if (value != get(row)) {
        editRow(row)[startOf(row) + place] = (byte) (value ? 1 : 0);
      }
    }
  }

  /** An unsigned field of two bytes. Larger values are stored as 65,535. */
  public final class Count {
    private final int place = addField(Character.BYTES);

    public int get(int row) {
      byte[] page = pageOf(row);
      int at = startOf(row) + place;
      return at < page.length ? (char) CHARS.get(page, at) : 0;
    }

    public void set(int row, int value) {
      if (value != get(row)) {
        CHARS.set(editRow(row), startOf(row) + place, (char) Math.min(Character.MAX_VALUE, value));
      }
    }
  }

  public final class Int32 {
    private final int place = addField(Integer.BYTES);

    public int get(int row) {
      return intAt(row, place);
    }

    public void set(int row, int value) {
      putInt(row, place, value);
    }
  }

  public final class Float32 {
    private final int place = addField(Float.BYTES);
    private final int usual;

    public Float32() {
      this(0);
    }

    /** A field with a default value, which takes no heap until it is changed. */
    public Float32(float usual) {
      this.usual = Float.floatToRawIntBits(usual);
    }

    public float get(int row) {
      return Float.intBitsToFloat(intAt(row, place) ^ usual);
    }

    public void set(int row, float value) {
      putInt(row, place, Float.floatToRawIntBits(value) ^ usual);
    }
  }

  public final class Int64 {
    private final int place = addField(Long.BYTES);

    public long get(int row) {
      return longAt(row, place);
    }

    public void set(int row, long value) {
      putLong(row, place, value);
    }
  }

  public final class Float64 {
    private final int place = addField(Double.BYTES);

    public double get(int row) {
      return Double.longBitsToDouble(longAt(row, place));
    }

    public void set(int row, double value) {
      putLong(row, place, Double.doubleToRawLongBits(value));
    }
  }

  /**
   * A field that holds a slot number, and must be set before it is read. It is stored in four
   * bytes, as an offset from its page's base slot. A slot that is too far from the base takes eight
   * more bytes on an overflow page.
   */
  public final class Slot {
    private final int place = addField(Integer.BYTES);
    private final Int64 far = requireNonNull(farSlots).new Int64();

    public long get(int row) {
      byte[] page = pageOf(row);
      int offset = (int) INTS.get(page, startOf(row) + place);
      return offset == FAR ? far.get(row) : (long) LONGS.get(page, BASE_SLOT) + offset;
    }

    public void set(int row, long slot) {
      byte[] page = editRow(row);
      if ((long) LONGS.get(page, BASE_SLOT) == 0) {
        // Any nearby slot can be the base, except 0, which means that there is none yet.
        LONGS.set(page, BASE_SLOT, slot | 1);
      }
      long offset = slot - (long) LONGS.get(page, BASE_SLOT);
      boolean isNear = offset > FAR && offset <= Integer.MAX_VALUE;
      INTS.set(page, startOf(row) + place, isNear ? (int) offset : FAR);
      if (!isNear) {
        far.set(row, slot);
      }
    }

    /** Sets the field to this slot, unless it holds a later one. */
    public void raise(int row, long slot) {
      if (slot > get(row)) {
        set(row, slot);
      }
    }
  }

  private int intAt(int row, int place) {
    byte[] page = pageOf(row);
    int at = startOf(row) + place;
    return at < page.length ? (int) INTS.get(page, at) : 0;
  }

  private void putInt(int row, int place, int value) {
    if (value != intAt(row, place)) {
      INTS.set(editRow(row), startOf(row) + place, value);
    }
  }

  private long longAt(int row, int place) {
    byte[] page = pageOf(row);
    int at = startOf(row) + place;
    return at < page.length ? (long) LONGS.get(page, at) : 0;
  }

  private void putLong(int row, int place, long value) {
    if (value != longAt(row, place)) {
      LONGS.set(editRow(row), startOf(row) + place, value);
    }
  }
}
