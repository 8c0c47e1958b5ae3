package io.freshet.gateway.modbus;

import static java.util.Objects.requireNonNullElse;

import io.freshet.core.text.UserText;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the polls of one Modbus line in turn, and hands back how each ended. It has a thread only
 * while there is work, since a fleet may have a line to each of thousands of hosts.
 */
final class ModbusLine {
  private static final Logger LOG = LoggerFactory.getLogger(ModbusLine.class);
  private static final Duration RECONNECT_WAIT = Duration.ofMillis(500);

  /** A converter that is taken by another client may accept a connection, and hang up at once. */
  private static final Duration CONNECTION_TRIAL = Duration.ofMillis(50);

  final ModbusUrl url;
  private final boolean isBus;
  private final Executor threads;
  private final Consumer<DeviceMessage> listener;
  private final ModbusConnection connection;

  // These three are guarded by this object's lock.
  private final Map<Device, ModbusPoll> waiting = new LinkedHashMap<>();
  private boolean hasThread;
  private boolean isClosed;

  private volatile boolean isUp;
  private String lastProblem = "";

  /** A line that {@code isBus} connects ahead of its polls, and is down while it cannot. */
  ModbusLine(
      ModbusUrl url,
      boolean isBus,
      Duration timeout,
      Executor threads,
      Consumer<DeviceMessage> listener) {
    this.url = url;
    this.isBus = isBus;
    this.threads = threads;
    this.listener = listener;
    this.connection = new ModbusConnection(url, timeout);
    this.isUp = !isBus;
  }

  /** Queues a poll, in place of any of the same device that still waits. */
  synchronized void submit(ModbusPoll poll) {
    waiting.put(poll.sender().device(), poll);
    start();
  }

  synchronized void start() {
    if (!hasThread) {
      hasThread = true;
      threads.execute(this::work);
    }
  }

  boolean isUp() {
    return isUp;
  }

  boolean isResting(int unit) {
    return connection.restNanosOf(unit) > 0;
  }

  synchronized void close() {
    isClosed = true;
    if (!hasThread) {
      connection.close();
    }
  }

  private void work() {
    while (hasWork()) {
      ModbusPoll poll = takeNext();
      if (poll != null) {
        run(poll);
      } else {
        reconnect();
      }
    }
  }

  /** Gives up the thread if there is nothing to do. */
  private synchronized boolean hasWork() {
    hasThread = !isClosed && (!waiting.isEmpty() || !isUp);
    if (isClosed) {
      connection.close();
    }
    return hasThread;
  }

  private synchronized @Nullable ModbusPoll takeNext() {
    return waiting.isEmpty() ? null : waiting.remove(waiting.keySet().iterator().next());
  }

  private void run(ModbusPoll poll) {
    long start = System.nanoTime();
    byte[] payload = {};
    String failure = null;
    try {
      payload = poll.run(connection);
    } catch (PollFailure e) {
      failure = e.getMessage();
    } catch (IOException | RuntimeException | LinkageError e) {
      failure = "the line to " + UserText.quoted(url.place()) + " failed: " + onLineFailure(e);
    }
    var outcome = new DeviceMessage.Outcome(poll.sender(), failure, System.nanoTime() - start);
    listener.accept(new DeviceMessage(url.place(), payload, outcome));
  }

  private void reconnect() {

    try {
      connection.open(CONNECTION_TRIAL);
      if (!lastProblem.isEmpty()) {
        LOG.info("The Modbus line {} is up again", UserText.quoted(url.place()));
      }
      lastProblem = "";
      isUp = true;
    } catch (IOException | RuntimeException | LinkageError e) {
      onLineFailure(e);
      LockSupport.parkNanos(RECONNECT_WAIT.toNanos());
    }
  }

  /** Closes the connection, pauses a bus, and returns the cause in words. */
  private String onLineFailure(Throwable cause) {
    connection.close();
    String problem = UserText.printable(requireNonNullElse(cause.getMessage(), cause.toString()));
    if (isBus && !problem.equals(lastProblem) && !Thread.currentThread().isInterrupted()) {
      LOG.warn(
          "The Modbus line {} is down, and polling pauses until it is back: {}",
          UserText.quoted(url.place()),
          problem);
    }
    lastProblem = problem;
    isUp = !isBus;
    return problem;
  }
}
