package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import io.freshet.core.text.UserText;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Publishes the gateway's retained status: {@code online}, and {@code offline} as its MQTT will.
 *
 * <p>A broker that denies the status topic may refuse the connection or drop it. Polling matters
 * more, so after two such failures the gateway tries to connect without a status.
 */
final class OnlineStatusPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(OnlineStatusPublisher.class);
  private static final int MAX_REFUSALS = 2;

  private final @Nullable String topic;
  private int refusals;
  private boolean inUse;
  private boolean doubleChecking;

  OnlineStatusPublisher(@Nullable String topic) {
    this.topic = topic;
  }

  /** Begins a connection attempt. Returns its MQTT will, or null if it skips the status topic. */
  @Nullable Mqtt3Publish beginAttempt() {
    inUse = topic != null && refusals < MAX_REFUSALS;
    return inUse ? message("offline") : null;
  }

  /** Notes a failed connection attempt. Returns whether the status topic may be the cause. */
  boolean onFailure(boolean wasRefused) {
    refusals = inUse && wasRefused ? refusals + 1 : 0;
    return refusals > 0;
  }

  /**
   * Whether to keep a connection that the broker has just accepted, or reconnect to try the status
   * topic again.
   */
  boolean keepsConnection(MqttBrokerOptions broker) {
    if (topic == null || inUse) {
      return true;
    }
    // Connecting without a status worked. But the earlier refusals may have had another cause
    // that has just ended, so reconnect once more with the status before giving it up.
    doubleChecking = !doubleChecking;
    refusals = doubleChecking ? MAX_REFUSALS - 1 : 0;
    if (!doubleChecking) {
      LOG.warn(
          "Going on without a status, as {} does not seem to allow it; let this user write {}, or"
              + " pass --mqtt-status-topic none",
          broker,
          UserText.quoted(topic));
    }
    return !doubleChecking;
  }

  void onReady() {
    refusals = 0;
    doubleChecking = false;
  }

  CompletableFuture<?> publish(MqttConnection connection, boolean online) {
    return inUse && !connection.disconnection().isDone()
        ? connection.publish(message(online ? "online" : "offline"))
        : CompletableFuture.completedFuture(true);
  }

  private Mqtt3Publish message(String word) {
    return Mqtt3Publish.builder()
        .topic(requireNonNull(topic))
        .payload(word.getBytes(UTF_8))
        .qos(MqttQos.AT_LEAST_ONCE)
        .retain(true)
        .build();
  }
}
