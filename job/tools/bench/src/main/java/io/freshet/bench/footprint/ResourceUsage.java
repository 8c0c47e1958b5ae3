package io.freshet.bench.footprint;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Measures this JVM's heap use and CPU time, and the size of checkpoints. */
final class ResourceUsage {
  private ResourceUsage() {}

  static long liveHeapBytes() {
    for (int i = 0; i < 3; i++) {
      ManagementFactory.getMemoryMXBean().gc();
    }
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }

  /** The CPU time of Flink's task threads, including their Kafka clients and checkpoint writers. */
  static long flinkTaskCpuNanos() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> isFlinkTaskGroup(thread.getThreadGroup()))
        .mapToLong(thread -> ManagementFactory.getThreadMXBean().getThreadCpuTime(thread.getId()))
        .sum();
  }

  private static boolean isFlinkTaskGroup(@Nullable ThreadGroup group) {
    return group != null && group.getName().equals("Flink Task Threads");
  }

  static long checkpointBytes(String checkpoint) {
    try (Stream<Path> files = Files.walk(Path.of(URI.create(checkpoint)))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
