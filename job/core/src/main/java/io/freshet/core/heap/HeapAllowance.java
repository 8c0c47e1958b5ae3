package io.freshet.core.heap;

/** How much of the heap a cell may take. It shrinks as other cells take theirs. */
public interface HeapAllowance {
  HeapAllowance UNLIMITED = use -> Long.MAX_VALUE / 2;

  /** What the heap is used for, and the share of it that all cells together may have for that. */
  enum Use {
    SOURCES(0.55),
    /** Ticks and receipts that wait for their slot. */
    MESSAGES(0.15),
    /** Commands that were read back ahead of their ticks. */
    COMMANDS(0.05);

    public final double share;

    Use(double share) {
      this.share = share;
    }
  }

  long bytesFor(Use use);
}
