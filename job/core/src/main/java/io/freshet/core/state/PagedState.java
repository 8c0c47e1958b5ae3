package io.freshet.core.state;

import java.util.Map;
import java.util.function.BiConsumer;

/**
 * State that is checkpointed as numbered byte arrays: a header, and the pages of a {@link
 * PageStore}.
 */
public interface PagedState {
  /** The number of the header page. */
  int HEADER = -1;

  /**
   * Passes on the header, and each page that changed since the last call. An empty page is to be
   * deleted. Those arrays are then left unchanged until {@link #reclaimPages} is called.
   */
  void save(BiConsumer<Integer, byte[]> pages);

  /**
   * Restores the state from its pages, and leaves those arrays unchanged until {@link
   * #reclaimPages} is called.
   */
  void load(Map<Integer, byte[]> pages);

  /** Signals that no checkpoint is reading the pages any more, so they may be changed in place. */
  void reclaimPages();
}
