package io.freshet.core.state;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * A stored column with an object for each row. Neighbouring rows mostly have the same object, and a
 * page on which all do holds it only once. Changed pages are encoded when they are saved.
 */
public final class ObjectColumn<T> implements PageStore.Part {
  private static final int LAST_ROW = PageStore.ROWS - 1;

  private final PageKind kind;
  private final Object[] usualPage;
  private final BiConsumer<T, ByteWriter> write;
  private final Function<ByteReader, T> read;
  private final BitSet changed = new BitSet();

  /** Each page has one object for all its rows, or one for each. */
  private Object[][] pages = {};

  ObjectColumn(
      PageKind kind, T usual, BiConsumer<T, ByteWriter> write, Function<ByteReader, T> read) {
    this.kind = kind;
    this.usualPage = new Object[] {usual};
    this.write = write;
    this.read = read;
  }

  // The cast is safe, since set() and load() store only objects of type T.
  @SuppressWarnings("unchecked")
  public T get(int row) {
    Object[] page = page(row >>> PageStore.ROW_BITS);
    return (T) page[row & (page.length - 1)];
  }

  public void set(int row, T value) {
    if (value.equals(get(row))) {
      return;
    }
    int index = row >>> PageStore.ROW_BITS;
    Object[] page = page(index);
    if (page.length == 1) {
      page = Collections.nCopies(PageStore.ROWS, page[0]).toArray();
    }
    int at = row & LAST_ROW;
    page[at] = at > 0 && value.equals(page[at - 1]) ? page[at - 1] : value;
    // Rows are filled in order, so check whether the page is uniform only when its last row is set.
    put(index, at == LAST_ROW && areAlike(page) ? new Object[] {page[at]} : page);
    changed.set(index);
  }

  private static boolean areAlike(Object[] page) {
    return Arrays.stream(page).allMatch(page[0]::equals);
  }

  private Object[] page(int index) {
    return index < pages.length ? pages[index] : usualPage;
  }

  private void put(int index, Object[] page) {
    if (index >= pages.length) {
      int known = pages.length;
      pages = Arrays.copyOf(pages, index + 1 + index / 8);
      Arrays.fill(pages, known, pages.length, usualPage);
    }
    pages[index] = page;
  }

  @Override
  public void save(BiConsumer<Integer, byte[]> into) {
    changed.stream().forEach(index -> into.accept(kind.pageNumber(index), encode(index)));
    changed.clear();
  }

  /**
   * Run-length encodes a page: a count and an object number for each run, and each object on first
   * use.
   */
  private byte[] encode(int index) {
    Object[] page = page(index);
    if (page[0].equals(usualPage[0]) && areAlike(page)) {
      return PageArray.ABSENT;
    }
    ByteWriter out = StateFormat.newPage();
    Map<T, Integer> numbers = new HashMap<>();
    for (int from = 0, to = 1; from < page.length; from = to++) {
      while (to < page.length && page[to].equals(page[from])) {
        to++;
      }
      T value = get((index << PageStore.ROW_BITS) + from);
      Integer known = numbers.putIfAbsent(value, numbers.size());
      out.writeInt(to - from).writeInt(known != null ? known : numbers.size() - 1);
      if (known == null) {
        write.accept(value, out);
      }
    }
    return out.toBytes();
  }

  @Override
  public void load(int number, byte[] page) {
    int index = kind.indexOf(number);
    if (index < 0) {
      return;
    }
    List<T> known = new ArrayList<>();
    List<T> values = new ArrayList<>();
    for (ByteReader in = StateFormat.open(page); in.hasMore(); ) {
      int rows = in.readInt();
      int which = in.readInt();
      if (which == known.size()) {
        known.add(read.apply(in));
      }
      values.addAll(Collections.nCopies(rows, known.get(which)));
    }
    put(index, (known.size() == 1 ? known : values).toArray());
  }

  @Override
  public void shrink(int index, int rows) {
    if (rows == 0 && index < pages.length) {
      pages[index] = usualPage;
      changed.set(index);
    }
  }
}
