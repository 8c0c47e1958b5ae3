package io.freshet.drill;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Runs the scripts in {@code deploy/} as child processes, and saves their output to files. */
public final class ScriptRunner {
  /** The next port to try: below the ephemeral range, so no outgoing socket takes it first. */
  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(20_000 + (int) (ProcessHandle.current().pid() % 100) * 100);

  private static final Duration SCRIPT_TIMEOUT = Duration.ofMinutes(4);

  /** Small heaps and only the C1 JIT compiler, as several short-lived JVMs share the machine. */
  private static final List<String> JAVA_OPTIONS =
      List.of("-Xmx768m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private final Path home;
  private final Path work;
  private final Map<String, String> environment;
  private static final AtomicInteger STARTED = new AtomicInteger();

  /** A running script. Closing it terminates the process. */
  public record Child(Process process, Path outFile, Path errFile) implements AutoCloseable {
    public String out() {
      return read(outFile);
    }

    public String err() {
      return read(errFile);
    }

    /** Waits for the process to exit, and returns its exit status. */
    public int status() {
      if (!endsWithin(SCRIPT_TIMEOUT)) {
        kill();
        throw new IllegalStateException("a script did not end; see " + errFile);
      }
      return process.exitValue();
    }

    /** Waits for the process to exit, and returns its standard output. Throws if it failed. */
    public String result() {
      if (status() != 0) {
        throw new IllegalStateException(err().strip() + " (from " + errFile + ")");
      }
      return out();
    }

    /** Kills the process with SIGKILL. */
    public void kill() {
      process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
      process.destroy();
      if (!endsWithin(Duration.ofSeconds(20))) {
        kill();
      }
    }

    private boolean endsWithin(Duration time) {
      return process
          .onExit()
          .thenApply(ended -> true)
          .completeOnTimeout(false, time.toMillis(), TimeUnit.MILLISECONDS)
          .join();
    }
  }

  public ScriptRunner(Path home, Path work, Map<String, String> environment) {
    this.home = home;
    this.work = work;
    this.environment = environment;
  }

  public Path clusterFolder() {
    return work.resolve("cluster");
  }

  public Child start(String script, Object... arguments) {
    return start(List.of(home.resolve("deploy/" + script).toString()), arguments);
  }

  /** Runs a class of this program in a process of its own. */
  public Child startJava(Class<?> main, Object... arguments) {
    List<String> java =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    java.addAll(JAVA_OPTIONS);
    java.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    return start(java, arguments);
  }

  private Child start(List<String> program, Object[] arguments) {
    List<String> command = new ArrayList<>(program);
    Arrays.stream(arguments).map(String::valueOf).forEach(command::add);
    String name = String.format(Locale.ROOT, "%02d-%s", STARTED.incrementAndGet(), arguments[0]);
    Path out = work.resolve(name + ".out");
    Path err = work.resolve(name + ".err");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(work.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().put("FRESHET_CLUSTER_DIR", clusterFolder().toString());
    builder.environment().put("FRESHET_JAVA_OPTS", String.join(" ", JAVA_OPTIONS));
    builder.environment().putAll(environment);
    try {
      return new Child(builder.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String read(Path file) {
    try {
      return new String(Files.readAllBytes(file), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Distinct loopback ports that are free now, and that this process has not given out before. */
  public static List<Integer> freePorts(int count) {
    return IntStream.generate(NEXT_PORT::getAndIncrement)
        .filter(ScriptRunner::isFree)
        .limit(count)
        .boxed()
        .toList();
  }

  private static boolean isFree(int port) {
    try (ServerSocket held = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      return held.isBound();
    } catch (BindException taken) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
