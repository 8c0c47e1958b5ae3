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

/** Executes independent simulation runs in parallel, on as many cores as the heap allows. */
final class ParallelRuns {
  /** A generous estimate of the heap that one run needs for each source. */
  private static final long BYTES_PER_SOURCE = 2000;

  private ParallelRuns() {}

  /** Returns the results in the order of {@code runs}. {@code sources} is the fleet's size. */
  static <T> List<T> runAll(List<Supplier<T>> runs, int sources) {
    Runtime runtime = Runtime.getRuntime();
    long fitting =
        HeapAllowance.WHOLE_PROCESS.bytesFor(HeapUse.PARALLEL_RUNS)
            / (BYTES_PER_SOURCE * Math.max(1, sources));
    int threads = (int) Math.min(Math.min(runs.size(), fitting), runtime.availableProcessors());
    if (threads <= 1) {
      return runs.stream().map(Supplier::get).toList();
    }
    // Use daemon threads, so that unfinished runs cannot keep the JVM alive after a failure.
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
