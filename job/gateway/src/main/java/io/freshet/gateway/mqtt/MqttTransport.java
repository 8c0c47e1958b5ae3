package io.freshet.gateway.mqtt;

import static java.util.Objects.requireNonNull;

import io.freshet.core.device.TopicTemplate;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.gateway.topic.DeviceTopicRouter;
import io.freshet.gateway.topic.MessageTemplates;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Polls devices by publishing to an MQTT broker, and subscribes to their answer topics. */
final class MqttTransport implements Transport {
  private final MqttBrokerOptions broker;
  private final DeviceTopicRouter router;
  private final @Nullable String statusTopic;
  private final MqttSubscriptions subscriptions = new MqttSubscriptions();
  private final Map<Device, String> filterByDevice = new HashMap<>();
  private @Nullable ReconnectingMqttClient client;

  MqttTransport(MqttBrokerOptions broker, DeviceTopicRouter router, @Nullable String statusTopic) {
    this.broker = broker;
    this.router = router;
    this.statusTopic = statusTopic;
  }

  @Override
  public void start(Consumer<DeviceMessage> listener, LongSupplier nanoClock) {
    client = new ReconnectingMqttClient(broker, subscriptions, statusTopic, listener, nanoClock);
  }

  @Override
  public void put(Device device) {
    if (device.kind().registers() != null) {
      remove(device);
      throw new BadInputException(
          "the source "
              + UserText.quoted(device.id())
              + " is a Modbus device; poll it with --modbus, or give it another kind");
    }
    // Subscribe before unsubscribing, so that a filter that stays the same is never interrupted.
    String filter = filterFor(device);
    subscriptions.add(filter);
    Optional.ofNullable(filterByDevice.put(device, filter)).ifPresent(subscriptions::remove);
    router.put(device);
  }

  @Override
  public void remove(Device device) {
    Optional.ofNullable(filterByDevice.remove(device)).ifPresent(subscriptions::remove);
    router.remove(device);
  }

  /**
   * A device's topic filter: one wildcard for its whole cell if the topic names the cell, and
   * otherwise the device's own answer topic.
   */
  String filterFor(Device device) {
    MessageTemplates templates = router.templatesOf(device);
    boolean perCell =
        !MessageTemplates.addressInTopic(device).contains("/")
            && Stream.of(templates.answerTemplate().text().split("/", -1))
                .filter(level -> level.contains(TopicTemplate.CELL))
                .anyMatch(level -> !level.replace(TopicTemplate.CELL, "").contains("{"));
    return (perCell ? templates.answerTopicOfCell(device.cell()) : templates.answerTopic(device))
        .pattern();
  }

  @Override
  public void poll(Device device, long slot) {
    if (filterByDevice.containsKey(device)) {
      router.poll(device, slot, requireNonNull(client)::publish);
    }
  }

  @Override
  public void flush() {
    requireNonNull(client).flush();
  }

  @Override
  public @Nullable Sender senderOf(DeviceMessage message) {
    return router.senderOf(message);
  }

  @Override
  public boolean isUp(String cell) {
    return client != null && client.isUp();
  }

  @Override
  public Stall lastStall() {
    return requireNonNull(client).lastStall();
  }

  /** An MQTT 3.1.1 broker that denies a topic does not say so. Silence is the only sign of it. */
  @Override
  public String likelyCausesOfSilence(Device device) {
    if (!filterByDevice.containsKey(device)) {
      return "they are Modbus devices";
    }
    return String.format(
        "the broker's access rules (ACL) silently deny this user to write %s or to read %s; the"
            + " devices use other topics or addresses; or they are off or on another broker",
        UserText.quoted(router.templatesOf(device).pollTopic(device, 0, 0)),
        UserText.quoted(filterFor(device)));
  }

  @Override
  public void close() {
    if (client != null) {
      client.close();
    }
  }
}
