package io.freshet.gateway.mqtt;

import static io.freshet.gateway.mqtt.MqttErrorMessages.isCausedBy;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.hivemq.client.mqtt.exceptions.ConnectionClosedException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import io.freshet.core.text.BadInputException;
import io.freshet.gateway.mqtt.MqttConnection.Disconnection;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the gateway connected to the MQTT broker, on a thread of its own. It never sends old polls:
 * each {@link MqttConnection} starts clean, and {@link #isUp} is false during an outage or a stall.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failure that matters ends the connection.
final class ReconnectingMqttClient implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReconnectingMqttClient.class);
  private static final Duration TIMEOUT = Duration.ofSeconds(15);
  private static final Duration CHECK_INTERVAL = Duration.ofMillis(500);
  private static final Duration STALL_TO_LOG = Duration.ofSeconds(1);
  private static final int MAX_FAILURES_AT_START = 8;

  /**
   * "online" is republished after this many checks (30 s), in case the MQTT will of an earlier run
   * has replaced it with "offline".
   */
  private static final int CHECKS_PER_STATUS = 60;

  private final MqttBrokerOptions broker;
  private final MqttSubscriptions subscriptions;
  private final OnlineStatusPublisher status;
  private final Consumer<DeviceMessage> listener;
  private final LongSupplier nanoClock;
  private final StallDetector stalls;
  private final ReconnectBackoff backoff;
  private final CompletableFuture<Boolean> firstConnection = new CompletableFuture<>();
  private final Thread thread = new Thread(this::keepConnected, "freshet-mqtt");
  private volatile @Nullable MqttConnection ready;

  /** When the first poll since the last {@link #flush} was sent. */
  private @Nullable Long batchStartNanos;

  private int failures;

  /** Connects, or throws with the reason. After that it reconnects until it is closed. */
  ReconnectingMqttClient(
      MqttBrokerOptions broker,
      MqttSubscriptions subscriptions,
      @Nullable String statusTopic,
      Consumer<DeviceMessage> listener,
      LongSupplier nanoClock) {
    this.broker = broker;
    this.subscriptions = subscriptions;
    this.status = new OnlineStatusPublisher(statusTopic);
    this.listener = listener;
    this.nanoClock = nanoClock;
    this.stalls = new StallDetector(nanoClock);
    this.backoff = new ReconnectBackoff(broker.clientIdIsChosen());
    broker.check();
    thread.setDaemon(true);
    thread.start();
    try {
      firstConnection.join();
    } catch (CompletionException e) {
      close();
      throw new IllegalStateException(requireNonNull(e.getCause()).getMessage(), e);
    }
  }

  boolean isUp() {
    MqttConnection connection = ready;
    return connection != null
        && !connection.disconnection().isDone()
        && !subscriptions.areAllRefused()
        && !stalls.isStalled();
  }

  Transport.Stall lastStall() {
    return stalls.lastStall();
  }

  void publish(String topic, byte[] payload) {
    MqttConnection connection = ready;
    if (connection != null) {
      batchStartNanos = batchStartNanos == null ? nanoClock.getAsLong() : batchStartNanos;
      connection.publish(topic, payload);
    }
  }

  /** Asks the broker to confirm what was published since the last call. */
  void flush() {
    MqttConnection connection = ready;
    Long sentNanos = batchStartNanos;
    batchStartNanos = null;
    if (sentNanos != null && connection != null) {
      stalls.sent(sentNanos);
      connection.probe().thenRun(() -> stalls.confirmed(sentNanos));
    }
  }

  private void keepConnected() {
    try {
      while (!firstConnection.isCompletedExceptionally()) {
        Thread.sleep(connectOnce().toMillis());
      }
    } catch (InterruptedException closing) {
      // close() ends this thread by interrupting it.
    }
  }

  /** Connects, and blocks until the connection ends. Returns the wait before the next attempt. */
  private Duration connectOnce() throws InterruptedException {

    MqttConnection connection = null;
    try {
      connection = new MqttConnection(broker);
      await(connection.open(status.beginAttempt(), listener), TIMEOUT);
      if (!status.keepsConnection(broker)) {
        return Duration.ZERO;
      }
      long openedNanos = nanoClock.getAsLong();
      Disconnection end = subscribeAndMonitor(connection);
      return afterDrop(end, Duration.ofNanos(nanoClock.getAsLong() - openedNanos));
    } catch (ExecutionException | TimeoutException | RuntimeException e) {
      boolean willMayBeRefused = status.onFailure(isCausedBy(e, Mqtt3ConnAckException.class));
      // A busy broker may drop a connection that it has just accepted, so that is retried too.
      onFailedAttempt(e, willMayBeRefused || isCausedBy(e, ConnectionClosedException.class));
      return backoff.afterFailedAttempt();
    } finally {
      ready = null;
      if (connection != null) {
        // The broker publishes no will after a clean disconnect, so publish "offline" first.
        awaitBriefly(status.publish(connection, false));
        awaitBriefly(connection.close());
      }
    }
  }

  private Disconnection subscribeAndMonitor(MqttConnection connection) throws InterruptedException {
    try {
      // A broker that denies the status topic may disconnect, or just never acknowledge.
      CompletableFuture<Boolean> online = status.publish(connection, true).thenApply(done -> true);
      await(online.completeOnTimeout(false, 3, SECONDS), TIMEOUT);
      CompletableFuture<?> subscribed = subscriptions.subscribeAll(connection);
      await(
          CompletableFuture.anyOf(subscribed, connection.disconnection()), TIMEOUT.multipliedBy(8));
      if (!connection.disconnection().isDone()) {
        becomeReady(connection);
      }
      return monitor(connection);
    } catch (ExecutionException | TimeoutException e) {
      status.onFailure(ready == null);
      // The client may be about to report a disconnection, which names the cause better.
      Disconnection unreported = new Disconnection(e, false);
      return connection.disconnection().completeOnTimeout(unreported, 500, MILLISECONDS).join();
    }
  }

  private void becomeReady(MqttConnection connection) {
    if (subscriptions.areAllRefused() && !firstConnection.isDone()) {
      String refusal = subscriptions.describeRefusal(broker);
      firstConnection.completeExceptionally(new IllegalStateException(refusal));
      return;
    }

    status.onReady();
    failures = 0;
    stalls.endStall();
    ready = connection;
    if (!firstConnection.complete(true) && !backoff.isDroppedOnPurpose()) {
      LOG.info("Connected to {} again", broker);
    }
  }

  /** Checks a connection twice a second until it ends. Throws if it stalls for too long. */
  private Disconnection monitor(MqttConnection connection)
      throws InterruptedException, ExecutionException, TimeoutException {
    boolean wasStalled = false;

    for (long check = 1; ; check++) {
      try {
        return await(connection.disconnection(), CHECK_INTERVAL);
      } catch (TimeoutException stillOpen) {
        if (stalls.hasWaited(TIMEOUT)) {
          throw stillOpen;
        }
        boolean stalled = stalls.hasWaited(STALL_TO_LOG) && stalls.isStalled();
        if (stalled != wasStalled) {
          LOG.warn(
              stalled
                  ? "The path to {} has stalled; slots go on without polls"
                  : "The path to {} flows again",
              broker);
        }
        wasStalled = stalled;
        subscriptions.retryRefused(broker);
        if (check % CHECKS_PER_STATUS == 0) {
          status.publish(connection, true);
        }
      }
    }
  }

  private Duration afterDrop(Disconnection end, Duration lasted) {
    Duration wait = backoff.afterDrop(lasted, end.byBroker());
    if (!firstConnection.isDone()) {
      onFailedAttempt(end.cause(), end.byBroker());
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

  /** Counts a failed attempt. Before the first connection it is fatal, unless retries may help. */
  private void onFailedAttempt(Throwable cause, boolean worthRetrying) {
    String why =
        cause instanceof BadInputException bad
            ? bad.reason()
            : MqttErrorMessages.explain(broker, cause);
    failures++;
    if (!worthRetrying || failures > MAX_FAILURES_AT_START) {
      firstConnection.completeExceptionally(new IllegalStateException(why, cause));
    }
    if (failures >= 16 && Integer.bitCount(failures) == 1) {
      LOG.warn("Still not polling: {}", why);
    }
  }

  private static <T> T await(CompletableFuture<T> step, Duration most)
      throws InterruptedException, ExecutionException, TimeoutException {
    return step.get(most.toMillis(), MILLISECONDS);
  }

  /** Waits up to a second for a closing step, and ignores its result. */
  private static void awaitBriefly(CompletableFuture<?> step) {
    step.handle((done, failure) -> true).completeOnTimeout(false, 1, SECONDS).join();
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join(TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
