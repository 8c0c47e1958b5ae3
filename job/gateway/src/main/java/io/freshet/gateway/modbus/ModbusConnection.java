package io.freshet.gateway.modbus;

import io.freshet.core.modbus.ReadRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Sends one request at a time on a Modbus line, and waits for its answer. One thread drives it. */
final class ModbusConnection implements AutoCloseable {
  /**
   * An RTU answer does not name its request. So after a time-out its unit is not asked again for
   * this many more time-outs, in which a late answer is thrown away.
   */
  private static final int REST_TIMEOUTS = 2;

  /** A connection can die without a sign, so it is renewed after this many silent requests. */
  private static final int SILENCES_TO_RECONNECT = 5;

  private final ModbusUrl url;
  private final Duration timeout;
  private final Framing framing;
  private final Map<Integer, Long> restEndNanosByUnit = new ConcurrentHashMap<>();
  private @Nullable BytePort port;
  private long quietSinceNanos;
  private int silences;

  ModbusConnection(ModbusUrl url, Duration timeout) {
    this.url = url;
    this.timeout = timeout;
    this.framing = url.isRtu() ? new Framing.Rtu() : new Framing.Tcp();
  }

  /** Connects, and makes sure for at least this long that the other end does not hang up. */
  BytePort open(Duration trial) throws IOException {
    close();
    BytePort opened = BytePort.open(url);
    port = opened;
    silences = 0;
    quietSinceNanos = System.nanoTime();
    discardUntil(opened, quietSinceNanos + Math.max(trial.toNanos(), url.connectPause().toNanos()));
    return opened;
  }

  /** How much longer a unit must be left alone. Any thread may ask. */
  long restNanosOf(int unit) {
    Long end = restEndNanosByUnit.get(unit);
    return end == null ? 0 : Math.max(0, end - System.nanoTime());
  }

  /** Returns the data of the answer. An IOException means that the line itself has failed. */
  byte[] read(int unit, ReadRequest request) throws IOException, PollFailure {
    if (port != null && silences < SILENCES_TO_RECONNECT) {
      ModbusExchange exchange = new ModbusExchange(framing, unit, request, url.echoes());
      try {
        return run(port, unit, exchange);
      } catch (IOException e) {
        // Converters hang up on a connection that is idle, or after each answer. That is no
        // fault of this unit's, so the request goes out on a new connection.
        if (!exchange.heardNothing()) {
          throw e;
        }
      }
    }
    return run(open(Duration.ZERO), unit, new ModbusExchange(framing, unit, request, url.echoes()));
  }

  private byte[] run(BytePort line, int unit, ModbusExchange exchange)
      throws IOException, PollFailure {
    discardUntil(line, System.nanoTime() + restNanosOf(unit));
    awaitSilence(line);
    line.write(exchange.requestFrame);
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      for (long left = timeout.toNanos(); left > 0; left = deadline - System.nanoTime()) {
        byte[] data = exchange.take(line.read(left));
        if (data != null) {
          return data;
        }
      }
    } finally {
      quietSinceNanos = System.nanoTime();
      silences = exchange.heardNothing() ? silences + 1 : 0;
    }
    if (url.isRtu()) {
      restEndNanosByUnit.put(unit, deadline + REST_TIMEOUTS * timeout.toNanos());
    }
    throw exchange.timeout(timeout);
  }

  /** Empties the input until the line has been quiet for long enough, or a time-out has passed. */
  private void awaitSilence(BytePort line) throws IOException {
    long giveUp = System.nanoTime() + timeout.toNanos();
    while (line.read(quietSinceNanos + url.silence().toNanos() - System.nanoTime()).length > 0
        && System.nanoTime() < giveUp) {
      quietSinceNanos = System.nanoTime();
    }
  }

  private void discardUntil(BytePort line, long endNanos) throws IOException {
    for (long left = endNanos - System.nanoTime(); left > 0; left = endNanos - System.nanoTime()) {
      if (line.read(left).length > 0) {
        quietSinceNanos = System.nanoTime();
      }
    }
  }

  @Override
  public void close() {
    if (port != null) {
      port.close();
      port = null;
    }
  }
}
