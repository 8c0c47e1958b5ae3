package io.freshet.archives;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.message.subscribe.Mqtt3Subscription;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Mock devices of four kinds, some slow, dead, asleep or faulty. All polls and readings are logged.
 */
// A message that is lost is part of the test.
@SuppressWarnings("FutureReturnValueIgnored")
final class MixedMockFleet implements AutoCloseable {
  static final long SLOT_MILLIS = 250;
  static final int BUDGET = 2;
  static final long MIN_INTERVAL_MILLIS = 2000;
  static final int METER_SIZE = 2;

  /** Ten sources, so that each metrics message lists all their ages. */
  static final String FILE =
      """
      slotLength: 250ms
      budget: 2
      pollTimeout: 1s
      metricsEvery: 1
      devices:
        meter:
          poll: {topic: site/ask, payload: '{"to": "{source}", "n": {request}}'}
          answer: {topic: site/replies, source: /from, request: /n, time: /reading/at, require: /reading}
      sources:
        - {id: boiler, device: tasmota, address: tasmota_4F, cost: t}
        - {id: dead, device: tasmota, cost: t}
        - {id: hall/plug, device: zigbee2mqtt, cost: t}
        - {id: door, device: zigbee2mqtt, push: true, cost: t}
        - {id: asleep, device: zigbee2mqtt, cost: t}
        - {id: pump, device: shelly, cost: t}
        - {id: slow, device: shelly, cost: t}
        - {id: faulty, device: shelly, cost: t}
        - {id: M-17, device: meter, cost: 20t + 50*step(5s), minInterval: 2s, size: 2}
        - {id: M-18, device: meter, cost: t, size: 2}
      """;

  static final List<String> LIVING =
      List.of("boiler", "hall/plug", "door", "asleep", "pump", "slow", "M-17", "M-18");

  /** The sources that push their readings without being polled. */
  static final List<String> REPORTING = List.of("door", "asleep");

  record Poll(String source, long at) {}

  /** A reading, with the times at which the device took it and sent it. */
  record Reading(String source, long takenAt, long sentAt) {}

  private static final ObjectMapper JSON = new ObjectMapper();

  final List<Poll> polls = new CopyOnWriteArrayList<>();
  final List<Reading> readings = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final Mqtt3AsyncClient client;
  private volatile boolean closed;

  MixedMockFleet(Mosquitto broker) {
    client =
        broker
            .client()
            .addDisconnectedListener(
                context ->
                    context.getReconnector().reconnect(!closed).delay(100, TimeUnit.MILLISECONDS))
            .buildAsync();
    client.connect().join();
    // A single subscription keeps the polls in order. Several would each have their own thread.
    client
        .subscribeWith()
        .addSubscriptions(
            Stream.of(
                    "cmnd/#", "zigbee2mqtt/hall/plug/get", "zigbee2mqtt/+/get", "+/rpc", "site/ask")
                .map(filter -> Mqtt3Subscription.builder().topicFilter(filter).build()))
        .callback(poll -> onPoll(poll.getTopic().toString(), poll.getPayloadAsBytes()))
        .send()
        .join();
    timer.scheduleAtFixedRate(() -> report("door"), 0, 1700, TimeUnit.MILLISECONDS);
    timer.scheduleAtFixedRate(() -> report("asleep"), 0, 3100, TimeUnit.MILLISECONDS);
    // Messages that are no readings: an MQTT will, and one that clears a retained message.
    timer.scheduleAtFixedRate(
        () -> List.of("offline", "").forEach(text -> say("stat/dead/STATUS10", text)),
        0,
        2,
        TimeUnit.SECONDS);
  }

  static int sizeOf(String source) {
    return source.startsWith("M-") ? METER_SIZE : 1;
  }

  private void report(String id) {
    long now = System.currentTimeMillis();
    send(id, now, "zigbee2mqtt/" + id, "{'battery': 90, 'last_seen': " + now + "}");
  }

  private void onPoll(String topic, byte[] payload) {
    long now = System.currentTimeMillis();
    JsonNode asked = parse(payload);
    String[] levels = topic.split("/", -1);
    String id =
        switch (levels[0]) {
          case "cmnd" -> levels[1].replace("tasmota_4F", "boiler");
          case "zigbee2mqtt" -> topic.replaceAll("^zigbee2mqtt/|/get$", "");
          case "site" -> asked.path("to").asText();
          default -> levels[0];
        };
    polls.add(new Poll(id, now));
    String rpcTopic = asked.path("src").asText() + "/rpc";
    String rpc = "{'id': " + asked.path("id") + ", 'src': 'shellyplus1-0a', ";
    // The meters answer from a cache.
    long cached = now - 1300;
    switch (id) {
      case "boiler" ->
          send(
              id,
              now,
              "stat/tasmota_4F/STATUS10",
              "{'StatusSNS': {'Time': '1970-01-01T01:00:00'}}");
      case "hall/plug" ->
          send(
              id,
              now,
              "zigbee2mqtt/hall/plug",
              "{'state': 'ON', 'last_seen': '" + Instant.ofEpochMilli(now) + "'}");
      case "pump" -> send(id, now, rpcTopic, rpc + "'result': {'sys': {}}}");
      case "slow" ->
          timer.schedule(
              () -> send(id, now, rpcTopic, rpc + "'result': {'sys': {}}}"),
              10 * SLOT_MILLIS,
              TimeUnit.MILLISECONDS);
      case "faulty" ->
          say(rpcTopic, rpc + "'error': {'code': -114, 'message': 'Resource unavailable'}}");
      case "M-17", "M-18" ->
          send(
              id,
              cached,
              "site/replies",
              "{'from': '"
                  + id
                  + "', 'n': "
                  + asked.path("n")
                  + ", 'reading': {'at': "
                  + cached
                  + "}}");
      default -> {}
    }
  }

  private static JsonNode parse(byte[] payload) {
    try {
      return JSON.readTree(payload);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void send(String id, long takenAt, String topic, String payload) {
    readings.add(new Reading(id, takenAt, System.currentTimeMillis()));
    say(topic, payload);
  }

  private void say(String topic, String payload) {
    client.publishWith().topic(topic).payload(payload.replace('\'', '"').getBytes(UTF_8)).send();
  }

  @Override
  public void close() {
    closed = true;
    timer.shutdownNow();
    client.disconnect();
  }
}
