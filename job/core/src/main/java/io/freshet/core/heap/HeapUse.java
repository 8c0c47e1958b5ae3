package io.freshet.core.heap;

/** Everything that grows with users' input, and the share of the heap to which it is limited. */
public enum HeapUse {
  /** The job's sources. The share leaves room for a checkpoint to hold a second copy. */
  SOURCES(0.55),
  /** The job's ticks and receipts that wait for their slot. */
  MESSAGES(0.15),
  /** Commands that the job has read back from Kafka ahead of their ticks. */
  COMMANDS(0.05),
  /** The job's index, by cell, of the source changes that it keeps on disk during a start. */
  SPOOL_INDEX(1.0 / 64),
  GATEWAY_DEVICES(0.4),
  /** Messages that have reached a gateway, and wait for its thread. */
  GATEWAY_INBOX(0.125),
  /** Messages that a gateway buffers while Kafka is unreachable. */
  GATEWAY_OUTBOX(0.25),
  /** The simulations that a comparison of policies runs side by side. */
  PARALLEL_RUNS(0.5),
  SOLVER_STATES(0.8);

  public final double share;

  HeapUse(double share) {
    this.share = share;
  }
}
