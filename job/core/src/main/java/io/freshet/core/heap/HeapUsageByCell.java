package io.freshet.core.heap;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.ToLongFunction;

/**
 * Divides a job's {@link HeapAllowance} among its cells: a cell may take what the others have left.
 * Each task has a budget for its own cells, and the tasks of one job in a process share the totals.
 */
// The arrays are indexed by the ordinal of HeapUse, which is safe as they are never stored.
@SuppressWarnings("EnumOrdinal")
public final class HeapUsageByCell implements AutoCloseable {
  private static final List<HeapUse> USES_OF_A_CELL =
      List.of(HeapUse.SOURCES, HeapUse.MESSAGES, HeapUse.COMMANDS);
  private static final int USES = HeapUse.values().length;
  private static final Map<String, AtomicLongArray> BYTES_BY_JOB = new ConcurrentHashMap<>();

  private final HeapAllowance ofJob;
  private final AtomicLongArray jobBytes;
  private final Map<String, long[]> bytesByCell = new HashMap<>();

  public HeapUsageByCell(String jobId, HeapAllowance ofJob) {
    this.ofJob = ofJob;
    this.jobBytes = BYTES_BY_JOB.computeIfAbsent(jobId, id -> new AtomicLongArray(USES));
  }

  public HeapAllowance allowanceOf(String cell) {
    return use -> ofJob.bytesFor(use) - jobBytes.get(use.ordinal()) + bytesOf(cell, use);
  }

  /** Records how many bytes a cell now takes for each use. */
  public void record(String cell, ToLongFunction<HeapUse> bytesNow) {
    long[] cellBytes = bytesByCell.computeIfAbsent(cell, name -> new long[USES]);
    boolean takesAny = false;
    for (HeapUse use : USES_OF_A_CELL) {
      long bytes = bytesNow.applyAsLong(use);
      jobBytes.addAndGet(use.ordinal(), bytes - cellBytes[use.ordinal()]);
      cellBytes[use.ordinal()] = bytes;
      takesAny |= bytes > 0;
    }
    if (!takesAny) {
      bytesByCell.remove(cell);
    }
  }

  /** The cells of this task that take any heap. */
  public Set<String> cells() {
    return bytesByCell.keySet();
  }

  public long bytesOf(String cell, HeapUse use) {
    long[] cellBytes = bytesByCell.get(cell);
    return cellBytes == null ? 0 : cellBytes[use.ordinal()];
  }

  @Override
  public void close() {
    List.copyOf(cells()).forEach(cell -> record(cell, use -> 0));
  }
}
