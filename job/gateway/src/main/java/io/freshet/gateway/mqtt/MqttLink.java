package io.freshet.gateway.mqtt;

import static java.util.Objects.requireNonNull;

import com.hivemq.client.mqtt.exceptions.ConnectionClosedException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.clock.GatewayIo;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the gateway connected to the MQTT broker, on a thread of its own. Nothing old crosses the
 * link: each {@link Connection} starts clean, and polls pause while it is down or {@link FlowWatch
 * stalled}.
 */
// A connection's trouble shows at its end.
@SuppressWarnings("FutureReturnValueIgnored")
final class MqttLink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(MqttLink.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration LOOK = Duration.ofMillis(500);
  private static final Duration STALL_TO_TELL = Duration.ofSeconds(1);
  private static final int DROPS_AT_START = 8;

  /** In looks. The status is said again, as the will of an earlier run may come late. */
  private static final int STATUS_EVERY = 60;

  private final MqttBroker broker;
  private final Filters filters;
  private final Presence presence;
  private final BiConsumer<String, byte[]> onMessage;
  private final LongSupplier clock;
  private final FlowWatch flow = new FlowWatch();
  private final Backoff backoff;
  private final CompletableFuture<Boolean> firstContact = new CompletableFuture<>();
  private final Thread keeper = new Thread(this::keepConnected, "freshet-mqtt");
  private volatile @Nullable Connection ready;

  /** When the first poll since the last {@link #flush} was sent. */
  private @Nullable Long batchStart;

  private int failures;

  /** Connects, or says why it cannot. From then on it reconnects for ever. */
  MqttLink(
      MqttBroker broker,
      Filters filters,
      @Nullable String statusTopic,
      BiConsumer<String, byte[]> onMessage,
      LongSupplier clock) {
    this.broker = broker;
    this.filters = filters;
    this.presence = new Presence(statusTopic);
    this.onMessage = onMessage;
    this.clock = clock;
    this.backoff = new Backoff(broker.clientIdIsChosen());
    broker.check();
    keeper.setDaemon(true);
    keeper.start();
    try {
      firstContact.join();
    } catch (CompletionException e) {
      close();
      throw new IllegalStateException(requireNonNull(e.getCause()).getMessage(), e);
    }
  }

  boolean isUp() {
    Connection connection = ready;
    return connection != null
        && !connection.end().isDone()
        && !filters.areAllRefused()
        && flow.isFlowing(clock.getAsLong());
  }

  GatewayIo.Stall lastStall() {
    return flow.lastStall();
  }

  void publish(String topic, byte[] payload) {
    Connection connection = ready;
    if (connection != null) {
      batchStart = batchStart == null ? clock.getAsLong() : batchStart;
      connection.publish(topic, payload);
    }
  }

  /** Asks the broker to confirm what was published since the last call. */
  void flush() {
    Connection connection = ready;
    Long sentAt = batchStart;
    batchStart = null;
    if (sentAt != null && connection != null) {
      flow.sent(sentAt);
      connection.probe().thenRun(() -> flow.confirmed(sentAt, clock.getAsLong()));
    }
  }

  private void keepConnected() {
    try {
      while (!firstContact.isCompletedExceptionally()) {
        Thread.sleep(connectOnce().toMillis());
      }
    } catch (InterruptedException closing) {
      // That is how this thread is ended.
    }
  }

  /** Makes one connection and serves it to its end. Returns how long to wait before the next. */
  private Duration connectOnce() throws InterruptedException {

    Connection connection = null;
    try {
      connection = new Connection(broker);
      await(connection.open(presence.will(), onMessage));
      if (!presence.accept(broker)) {
        return Duration.ZERO;
      }
      long openedAt = clock.getAsLong();
      Connection.End end = serve(connection);
      return afterDrop(end, Duration.ofNanos(clock.getAsLong() - openedAt));
    } catch (ExecutionException | TimeoutException | RuntimeException e) {
      boolean mayBeTheWill =
          presence.onFailure(MqttFailure.isCausedBy(e, Mqtt3ConnAckException.class));
      // A busy broker may drop a connection that it has just accepted. That is no refusal.
      fail(e, mayBeTheWill || MqttFailure.isCausedBy(e, ConnectionClosedException.class));
      return backoff.afterFailedAttempt();
    } finally {
      ready = null;
      if (connection != null) {
        // A broker sends no will after a proper goodbye, so the gateway says it itself.
        settle(presence.say(connection, false));
        settle(connection.close());
      }
    }
  }

  private Connection.End serve(Connection connection) throws InterruptedException {
    try {
      // A broker that denies the status may hang up, or just never confirm it.
      await(
          presence
              .say(connection, true)
              .thenApply(confirmed -> true)
              .completeOnTimeout(false, 3, TimeUnit.SECONDS));
      await(
          CompletableFuture.anyOf(filters.subscribeAll(connection), connection.end()),
          TIMEOUT.multipliedBy(8));
      if (!connection.end().isDone()) {
        becomeReady(connection);
      }
      return watch(connection);
    } catch (ExecutionException | TimeoutException e) {
      presence.onFailure(ready == null);
      return connection
          .end()
          .completeOnTimeout(new Connection.End(e, false), LOOK.toMillis(), TimeUnit.MILLISECONDS)
          .join();
    }
  }

  private void becomeReady(Connection connection) {
    if (filters.areAllRefused()
        && firstContact.completeExceptionally(new IllegalStateException(filters.refusal(broker)))) {
      return;
    }

    presence.onReady();
    failures = 0;
    flow.restart(clock.getAsLong());
    ready = connection;
    if (!firstContact.complete(true) && !backoff.isDroppedOnPurpose()) {
      LOG.info("Connected to {} again", broker);
    }
  }

  /** Looks after a connection until it ends, or has stalled for too long. */
  private Connection.End watch(Connection connection)
      throws InterruptedException, ExecutionException, TimeoutException {
    boolean wasStalled = false;

    for (long look = 1; ; look++) {
      try {
        return await(connection.end(), LOOK);
      } catch (TimeoutException stillOpen) {
        Duration waited = flow.waited(clock.getAsLong());
        if (waited.compareTo(TIMEOUT) > 0) {
          throw stillOpen;
        }
        boolean stalled = waited.compareTo(STALL_TO_TELL) > 0 && !flow.isFlowing(clock.getAsLong());
        if (stalled != wasStalled) {
          LOG.warn(
              stalled
                  ? "The path to {} has stalled; slots go on without polls"
                  : "The path to {} flows again",
              broker);
        }
        wasStalled = stalled;
        filters.retryRefused(broker);
        if (look % STATUS_EVERY == 0) {
          presence.say(connection, true);
        }
      }
    }
  }

  private Duration afterDrop(Connection.End end, Duration lasted) {
    Duration wait = backoff.afterDrop(lasted, end.byBroker());
    if (!firstContact.isDone()) {
      fail(end.cause(), end.byBroker());
      return Duration.ZERO;
    }
    if (!backoff.isDroppedOnPurpose()) {
      LOG.warn("Lost {}; slots go on without polls until it is back", broker);
    } else {
      LOG.warn(
          "Dropped again by {}, though it is running. {}. Connecting again in {} s",
          broker,
          broker.clientIdIsChosen()
              ? "Most likely another gateway or client has the same client id; give each its own"
                  + " --mqtt-client-id"
              : "It may hang up on a topic that this user may not write; see its log",
          wait.toSeconds());
    }
    return wait;
  }

  /** At the start a failure is final, unless it is worth a few more tries. */
  private void fail(Throwable cause, boolean worthRetrying) {
    String why =
        cause instanceof BadInputException bad ? bad.reason() : MqttFailure.explain(broker, cause);
    failures++;
    if (!worthRetrying || failures > DROPS_AT_START) {
      firstContact.completeExceptionally(new IllegalStateException(why, cause));
    }
    if (failures >= 16 && Integer.bitCount(failures) == 1) {
      LOG.warn("Still not polling: {}", why);
    }
  }

  private static <T> T await(CompletableFuture<T> step)
      throws InterruptedException, ExecutionException, TimeoutException {
    return await(step, TIMEOUT);
  }

  private static <T> T await(CompletableFuture<T> step, Duration most)
      throws InterruptedException, ExecutionException, TimeoutException {
    return step.get(most.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Gives a last step a second, whatever comes of it. */
  private static void settle(CompletableFuture<?> step) {
    step.handle((done, failure) -> true).completeOnTimeout(false, 1, TimeUnit.SECONDS).join();
  }

  @Override
  public void close() {
    keeper.interrupt();
    try {
      keeper.join(TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
