package io.freshet.core.state;

import java.util.Arrays;
import java.util.function.BiConsumer;

/** The pages of one kind, by index, and which of them have changed since they were saved. */
public sealed class PageArray implements PageStore.Part permits PagedRows {
  /** A page that holds nothing. */
  public static final byte[] ABSENT = {};

  private final PageKind kind;
  private final PageStore store;
  private byte[][] pages = {};

  /**
   * Which pages changed since the last save. No checkpoint refers to those, so they may be edited
   * in place.
   */
  private boolean[] changed = {};

  PageArray(PageKind kind, PageStore store) {
    this.kind = kind;
    this.store = store;
  }

  /** One more than the highest index that can have a page. */
  public final int count() {
    return pages.length;
  }

  /** Returns a page, which the caller must not change. */
  public final byte[] get(int index) {
    return index < pages.length ? pages[index] : ABSENT;
  }

  /**
   * Returns an existing page for editing. It is copied first if a checkpoint may still be reading
   * it.
   */
  final byte[] edit(int index) {
    if (!changed[index]) {
      set(index, store.isLent() ? pages[index].clone() : pages[index]);
    }
    return pages[index];
  }

  public final void set(int index, byte[] page) {
    if (index >= pages.length) {
      int known = pages.length;
      pages = Arrays.copyOf(pages, index + 1 + index / 8);
      Arrays.fill(pages, known, pages.length, ABSENT);
      changed = Arrays.copyOf(changed, pages.length);
    }
    pages[index] = page;
    changed[index] = true;
  }

  @Override
  public void save(BiConsumer<Integer, byte[]> into) {
    for (int index = 0; index < pages.length; index++) {
      if (changed[index]) {
        into.accept(kind.pageNumber(index), pages[index]);
        changed[index] = false;
      }
    }
  }

  @Override
  public void load(int number, byte[] page) {
    int index = kind.indexOf(number);
    if (index >= 0) {
      check(page);
      set(index, page);
      changed[index] = false;
    }
  }

  /** Refuses a stored page of another layout. */
  void check(byte[] page) {}

  @Override
  public void shrink(int index, int rows) {
    if (rows == 0 && get(index).length > 0) {
      set(index, ABSENT);
    }
  }
}
