package io.freshet.core.state;

import java.util.Map;
import java.util.function.BiConsumer;

/** Something that is stored as numbered pages of bytes: a header, and a {@link PageStore}. */
public interface PagedState {
  /** The number of the header page. */
  int HEADER = -1;

  /**
   * Gives the header, and each page that changed since the last call. An empty one is deleted. No
   * page is changed from now on, until {@link #reclaimPages}.
   */
  void save(BiConsumer<Integer, byte[]> pages);

  /** Takes back all the pages that were saved. It does not change them either, until then. */
  void load(Map<Integer, byte[]> pages);

  /** Says that nobody reads the saved or loaded pages any more, so they may be changed in place. */
  void reclaimPages();
}
