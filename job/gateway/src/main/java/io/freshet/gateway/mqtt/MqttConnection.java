package io.freshet.gateway.mqtt;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.lifecycle.MqttClientDisconnectedContext;
import com.hivemq.client.mqtt.lifecycle.MqttDisconnectSource;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.Mqtt3Subscribe;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.Mqtt3Subscription;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.suback.Mqtt3SubAck;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.suback.Mqtt3SubAckReturnCode;
import io.freshet.gateway.transport.DeviceMessage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One connection to the MQTT broker, with its own client and a clean session. No method blocks.
 *
 * <p>HiveMQ's automatic reconnect is not used: it drops the callbacks when a session ends, and may
 * queue polls to send them late in the next session. A new client has no old polls to send.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failure that matters ends the connection.
final class MqttConnection {
  private static final int KEEP_ALIVE_SECONDS = 5;
  private static final int CONNECT_SECONDS = 7;

  /** Some brokers accept no more filters than this in one SUBSCRIBE packet. */
  private static final int FILTERS_PER_PACKET = 8;

  /** A filter that is never subscribed to, so unsubscribing from it is a harmless ping. */
  private static final String PROBE_FILTER = "freshet/probe";

  record Disconnection(Throwable cause, boolean byBroker) {}

  private final Mqtt3AsyncClient client;
  private final MqttQos qos;
  private final CompletableFuture<Disconnection> end = new CompletableFuture<>();

  MqttConnection(MqttBrokerOptions broker) {
    this.qos = broker.qos();
    this.client =
        broker
            .client()
            .transportConfig()
            .socketConnectTimeout(CONNECT_SECONDS, TimeUnit.SECONDS)
            .mqttConnectTimeout(CONNECT_SECONDS, TimeUnit.SECONDS)
            .applyTransportConfig()
            .addDisconnectedListener(this::onDisconnected)
            .buildAsync();
  }

  private void onDisconnected(MqttClientDisconnectedContext context) {
    // HiveMQ attributes a socket reset to the client, but it is the broker's doing.
    boolean wasReset = context.getCause().getCause() instanceof IOException;
    boolean byBroker = wasReset || context.getSource() == MqttDisconnectSource.SERVER;
    end.complete(new Disconnection(context.getCause(), byBroker));
  }

  /** Connects. The broker publishes {@code will}, if there is one, should the gateway vanish. */
  CompletableFuture<?> open(@Nullable Mqtt3Publish will, Consumer<DeviceMessage> listener) {
    Consumer<Mqtt3Publish> onPublish =
        message -> {
          // A retained message was stored before the subscription, so its data may be of any age.
          if (!message.isRetain()) {
            listener.accept(
                new DeviceMessage(message.getTopic().toString(), message.getPayloadAsBytes()));
          }
        };
    return client
        .connectWith()
        .cleanSession(true)
        .keepAlive(KEEP_ALIVE_SECONDS)
        .willPublish(will)
        .send()
        // With a callback for each filter, a message that matches two would be delivered twice.
        .thenRun(() -> client.publishes(MqttGlobalPublishFilter.ALL, onPublish));
  }

  CompletableFuture<Disconnection> disconnection() {
    return end;
  }

  /** Subscribes, and tells {@code onResult} for each filter whether the broker granted it. */
  CompletableFuture<?> subscribe(List<String> filters, BiConsumer<String, Boolean> onResult) {
    List<CompletableFuture<?>> packets = new ArrayList<>();
    for (int from = 0; from < filters.size(); from += FILTERS_PER_PACKET) {
      int to = Math.min(filters.size(), from + FILTERS_PER_PACKET);
      packets.add(subscribeInOnePacket(filters.subList(from, to), onResult));
    }
    return CompletableFuture.allOf(packets.toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<?> subscribeInOnePacket(
      List<String> filters, BiConsumer<String, Boolean> onResult) {
    Stream<Mqtt3Subscription> subscriptions =
        filters.stream()
            .map(filter -> Mqtt3Subscription.builder().topicFilter(filter).qos(qos).build());
    return client
        .subscribe(Mqtt3Subscribe.builder().addSubscriptions(subscriptions).build())
        .thenApply(Mqtt3SubAck::getReturnCodes)
        .exceptionally(MqttConnection::returnCodesIn)
        .thenAccept(
            codes -> {
              for (int i = 0; i < filters.size(); i++) {
                onResult.accept(filters.get(i), i < codes.size() && !codes.get(i).isError());
              }
            });
  }

  /** If the broker refuses one filter, HiveMQ fails the packet, with the codes in the exception. */
  private static List<Mqtt3SubAckReturnCode> returnCodesIn(@Nullable Throwable failure) {
    if (failure instanceof Mqtt3SubAckException refusal) {
      return refusal.getMqttMessage().getReturnCodes();
    }
    return failure == null ? List.of() : returnCodesIn(failure.getCause());
  }

  void unsubscribe(String filter) {
    client.unsubscribeWith().topicFilter(filter).send();
  }

  void publish(String topic, byte[] payload) {
    client.publishWith().topic(topic).qos(qos).payload(payload).send();
  }

  CompletableFuture<?> publish(Mqtt3Publish message) {
    return client.publish(message);
  }

  /**
   * Completes once the broker has read all that was sent before. As QoS 0 is not acknowledged and
   * HiveMQ has no ping, this sends an UNSUBSCRIBE, which needs no rights.
   */
  CompletableFuture<?> probe() {
    return client.unsubscribeWith().topicFilter(PROBE_FILTER).send();
  }

  CompletableFuture<?> close() {
    return client.disconnect();
  }
}
