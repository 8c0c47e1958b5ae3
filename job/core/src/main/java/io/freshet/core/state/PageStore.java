package io.freshet.core.state;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * The columns of one table, cut into byte arrays (<b>pages</b>) of {@value #ROWS} rows.
 *
 * <p>The scheduler works directly on the same arrays that Flink's keyed state holds. So a
 * checkpoint has little to encode, and the heap holds one copy. While a checkpoint is still being
 * written, a page is copied before its first change.
 */
public final class PageStore {
  public static final int ROW_BITS = 7;
  public static final int ROWS = 1 << ROW_BITS;

  /** The pages of one kind. */
  interface Part {
    void save(BiConsumer<Integer, byte[]> into);

    /** Takes a stored page if it is of this kind. */
    void load(int number, byte[] page);

    /** See {@link PageStore#shrink}. */
    void shrink(int index, int rows);
  }

  private final List<Part> parts = new ArrayList<>();

  /** Stored pages that were not loaded, and that the next save deletes. */
  private final IntList refused = new IntArrayList();

  private boolean lent;

  /** Adds a group of numeric columns. The caller then declares its fields. */
  public PagedRows rows(PageKind kind) {
    return add(new PagedRows(kind, this, null));
  }

  /**
   * Adds a group of numeric columns that may have {@link PagedRows.Slot} fields. Slot numbers that
   * do not fit in four bytes go on pages of the kind {@code farSlots}.
   */
  public PagedRows rows(PageKind kind, PageKind farSlots) {
    return add(new PagedRows(kind, this, rows(farSlots)));
  }

  /** Adds raw pages, whose layout is up to the caller. */
  public PageArray pages(PageKind kind) {
    return add(new PageArray(kind, this));
  }

  /** Adds a column of objects. Each row has the value {@code usual} until it is set. */
  public <T> ObjectColumn<T> objects(
      PageKind kind, T usual, BiConsumer<T, ByteWriter> write, Function<ByteReader, T> read) {
    return add(new ObjectColumn<>(kind, usual, write, read));
  }

  private <P extends Part> P add(P part) {
    parts.add(part);
    return part;
  }

  /**
   * Frees the unused end of the pages at this index, of which only the first {@code rows} are in
   * use.
   */
  public void shrink(int index, int rows) {
    parts.forEach(part -> part.shrink(index, rows));
  }

  /** See {@link PagedState#save}. */
  public void save(BiConsumer<Integer, byte[]> into) {
    refused.forEach((int number) -> into.accept(number, PageArray.ABSENT));
    refused.clear();
    parts.forEach(part -> part.save(into));
    lent = true;
  }

  /** Loads the stored pages whose numbers are {@code wanted}. The next save deletes the others. */
  public void load(Map<Integer, byte[]> pages, IntPredicate wanted) {
    pages.forEach(
        (number, page) -> {
          StateFormat.open(page);
          if (wanted.test(number)) {
            parts.forEach(part -> part.load(number, page));
          } else {
            refused.add(number.intValue());
          }
        });
    lent = true;
  }

  /** See {@link PagedState#reclaimPages}. */
  public void reclaim() {
    lent = false;
  }

  boolean isLent() {
    return lent;
  }
}
