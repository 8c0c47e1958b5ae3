package io.freshet.analysis.comparison;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.apache.commons.lang3.exception.ExceptionUtils;

/** Does independent runs side by side. */
final class ParallelRuns {
  /** What one run takes of the heap for each source, with room to spare. */
  private static final long BYTES_PER_SOURCE = 2000;

  private ParallelRuns() {}

  /** The results in the order of the runs, each of which plays so many sources. */
  static <T> List<T> runAll(List<Supplier<T>> runs, int sources) {
    Runtime runtime = Runtime.getRuntime();
    long fitting =
        HeapAllowance.WHOLE_PROCESS.bytesFor(HeapUse.PARALLEL_RUNS)
            / (BYTES_PER_SOURCE * Math.max(1, sources));
    int threads = (int) Math.min(Math.min(runs.size(), fitting), runtime.availableProcessors());
    if (threads <= 1) {
      return runs.stream().map(Supplier::get).toList();
    }
    // After a failure, the runs that are under way must not keep the program alive.
    ExecutorService pool =
        Executors.newFixedThreadPool(
            threads, BasicThreadFactory.builder().namingPattern("comparison").daemon().build());
    try {
      return runs.stream().map(run -> CompletableFuture.supplyAsync(run, pool)).toList().stream()
          .map(CompletableFuture::join)
          .toList();
    } catch (CompletionException e) {
      throw ExceptionUtils.asRuntimeException(Objects.requireNonNullElse(e.getCause(), e));
    } finally {
      pool.shutdownNow();
    }
  }
}
