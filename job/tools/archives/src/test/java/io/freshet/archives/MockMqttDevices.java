package io.freshet.archives;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** Fifty mock MQTT devices on a private Mosquitto, each with its own connection. */
final class MockMqttDevices implements AutoCloseable {
  static final String CELL = "field";
  static final Map<String, Integer> COUNTS = Map.of("sound", 25, "lossy", 15, "slow", 5, "dead", 5);

  /** A slow device hands over a reading that is this many slots old. */
  private static final int LAG = 3;

  private final List<Mqtt3AsyncClient> clients = new ArrayList<>();
  private final Mosquitto mosquitto;

  MockMqttDevices(Path folder) throws IOException {
    mosquitto = new Mosquitto(folder);
  }

  static List<String> ids(String kind) {
    return IntStream.rangeClosed(1, COUNTS.get(kind)).mapToObj(n -> kind + "-" + n).toList();
  }

  String url() {
    return mosquitto.url();
  }

  void connect() {
    COUNTS.keySet().forEach(kind -> ids(kind).forEach(this::connect));
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private void connect(String id) {
    Mqtt3AsyncClient client = mosquitto.client().buildAsync();
    client.connect().join();
    clients.add(client);
    String topics = "freshet/" + CELL + "/" + id;
    if (id.startsWith("dead")) {
      // The device's last message stays on the broker as a retained message.
      client
          .publishWith()
          .topic(topics + "/answer")
          .payload("{\"takenIn\":0}".getBytes(UTF_8))
          .retain(true)
          .send()
          .join();
      return;
    }
    Random losses = new Random(id.hashCode());
    client
        .subscribeWith()
        .topicFilter(topics + "/poll")
        .callback(
            poll -> {
              long slot =
                  Long.parseLong(new String(poll.getPayloadAsBytes(), UTF_8).replaceAll("\\D", ""));
              long taken = id.startsWith("slow") ? slot - LAG : slot;
              String answer =
                  String.format(
                      Locale.ROOT,
                      "{\"polled\":%d,\"sampled\":%d,\"takenIn\":%d}",
                      slot,
                      taken,
                      taken);
              if (!id.startsWith("lossy") || losses.nextDouble() < 0.6) {
                client
                    .publishWith()
                    .topic(topics + "/answer")
                    .payload(answer.getBytes(UTF_8))
                    .send();
              }
            })
        .send()
        .join();
  }

  @Override
  public void close() {
    try {
      clients.forEach(client -> client.disconnect().join());
    } finally {
      mosquitto.close();
    }
  }
}
