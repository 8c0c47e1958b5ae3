package io.freshet.core.heap;

import static java.util.Objects.requireNonNull;

import io.freshet.core.heap.HeapAllowance.Use;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;

/**
 * What the cells of one sequencer task take of the heap, which they share with the job's other
 * tasks in this process.
 */
public final class HeapBudget implements AutoCloseable {
  private static final Use[] USES = Use.values();

  /** The bytes in use by each job. The entry of a job that has ended is a few zeros. */
  private static final Map<String, Tally> IN_USE = new ConcurrentHashMap<>();

  private static final class Tally {
    private final Map<Use, AtomicLong> bytes = new EnumMap<>(Use.class);

    Tally() {
      Arrays.stream(USES).forEach(use -> bytes.put(use, new AtomicLong()));
    }

    AtomicLong of(Use use) {
      return requireNonNull(bytes.get(use));
    }
  }

  private final long heap = Runtime.getRuntime().maxMemory();
  private final Tally inUse;
  private final Map<String, Tally> cells = new HashMap<>();

  public HeapBudget(String job) {
    inUse = IN_USE.computeIfAbsent(job, id -> new Tally());
  }

  public HeapAllowance allowanceOf(String cell) {
    return use -> (long) (use.share * heap) - inUse.of(use).get() + bytesOf(cell, use);
  }

  public void note(String cell, ToLongFunction<Use> bytes) {
    Tally own = cells.computeIfAbsent(cell, name -> new Tally());
    boolean takesAny = false;
    for (Use use : USES) {
      long now = bytes.applyAsLong(use);
      inUse.of(use).addAndGet(now - own.of(use).getAndSet(now));
      takesAny |= now > 0;
    }
    if (!takesAny) {
      cells.remove(cell);
    }
  }

  public Set<String> cells() {
    return cells.keySet();
  }

  public long bytesOf(String cell, Use use) {
    Tally own = cells.get(cell);
    return own == null ? 0 : own.of(use).get();
  }

  @Override
  public void close() {
    List.copyOf(cells.keySet()).forEach(cell -> note(cell, use -> 0));
  }
}
