package io.freshet.bench.footprint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Measures heap and state. */
final class MemoryUsage {
  private MemoryUsage() {}

  /** Live heap after full collections, in bytes. */
  static long heap() {
    for (int i = 0; i < 3; i++) {
      ManagementFactory.getMemoryMXBean().gc();
    }
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The core time of the running tasks, with their Kafka clients and checkpoint writers. */
  static long nanosOfFlinkTasks() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> isOfATask(thread.getThreadGroup()))
        .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
        .sum();
  }

  private static boolean isOfATask(@Nullable ThreadGroup group) {
    return group != null && group.getName().equals("Flink Task Threads");
  }

  /** The bytes of a checkpoint. */
  static long sizeOf(String checkpoint) {
    try (Stream<Path> files = Files.walk(Path.of(URI.create(checkpoint)))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
