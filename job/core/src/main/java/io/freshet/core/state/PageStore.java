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
 * The columns of one table, cut into pages of {@value #ROWS} rows.
 *
 * <p>The pages of numbers and ids are the working data and the stored form at once. So a checkpoint
 * encodes nothing, and the heap holds one copy. While a checkpoint is still being written, a page
 * is copied before its first change.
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

  /** Rows of numbers, whose fields are added next. */
  public PagedRows rows(PageKind kind) {
    return add(new PagedRows(kind, this, null));
  }

  /** The same, for rows that have slots among their fields. */
  public PagedRows rows(PageKind kind, PageKind farSlots) {
    return add(new PagedRows(kind, this, rows(farSlots)));
  }

  /** Pages whose layout is the caller's. */
  public PageArray pages(PageKind kind) {
    return add(new PageArray(kind, this));
  }

  /** An object for each row, which is {@code usual} until it is set. */
  public <T> ObjectColumn<T> objects(
      PageKind kind, T usual, BiConsumer<T, ByteWriter> write, Function<ByteReader, T> read) {
    return add(new ObjectColumn<>(kind, usual, write, read));
  }

  private <P extends Part> P add(P part) {
    parts.add(part);
    return part;
  }

  /** Says that only so many of the first rows are in use on the pages at an index. */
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

  /** Takes the stored pages that are {@code wanted}, by their numbers. */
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
