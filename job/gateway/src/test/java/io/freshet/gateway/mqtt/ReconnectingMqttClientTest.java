package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.mqtt3.Mqtt3BlockingClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** The connection to a real MQTT broker: logins, TLS, refusals, restarts and the status. */
@Timeout(120)
class ReconnectingMqttClientTest {
  private static final String STORE_PASSWORD = "changeit";

  @TempDir Path folder;
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private MqttSubscriptions filters = new MqttSubscriptions();

  @Test
  void logsInWithAPasswordFromAFile() throws IOException {
    Path file =
        Files.writeString(folder.resolve("password"), "\uFEFF" + TestBroker.PASSWORD + "\r\n");
    try (TestBroker broker = new TestBroker(Map.of("allow_anonymous", "false"))) {
      assertConnects(
          "--mqtt=" + broker.url(),
          "--mqtt-user=" + TestBroker.USER,
          "--mqtt-password-file=" + file);
    }
  }

  @Test
  void speaksMutualTlsAndChecksWhomItSpeaksTo() throws Exception {
    Path store = folder.resolve("store.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    List<String> command = new ArrayList<>(List.of(keytool, "-keystore", store.toString()));
    command.addAll(
        List.of(
            "-genkeypair -alias both -keyalg EC -dname CN=test -ext san=ip:127.0.0.1".split(" ")));
    command.addAll(List.of("-storepass", STORE_PASSWORD));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(store.toFile(), STORE_PASSWORD.toCharArray());
    Path certificate = pem("CERTIFICATE", keys.getCertificate("both").getEncoded());
    Path key = pem("PRIVATE KEY", keys.getKey("both", STORE_PASSWORD.toCharArray()).getEncoded());
    int port = TestBroker.freePort();
    TestBroker broker =
        new TestBroker(
            Map.of(
                "ssl_port",
                Integer.toString(port),
                "jks_path",
                store.toString(),
                "key_store_type",
                "pkcs12",
                "key_store_password",
                STORE_PASSWORD,
                "key_manager_password",
                STORE_PASSWORD,
                "need_client_auth",
                "true"));
    try (broker) {
      String url = "--mqtt=mqtts://127.0.0.1:" + port;
      String trust = "--mqtt-ca=" + certificate;
      assertConnects(url, trust, "--mqtt-cert=" + certificate, "--mqtt-key=" + key);
      assertThatThrownBy(() -> assertConnects(url))
          .hasMessageContainingAll("TLS handshake", "--mqtt-ca");
      assertThatThrownBy(() -> assertConnects(url.replace("127.0.0.1", "localhost"), trust))
          .hasMessageContainingAll("TLS handshake", "localhost found");
    }
  }

  @Test
  void aRetainedMessageIsNotHeard() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of())) {
      mqtt.publish("x/answer", "stale", true);
      try (ReconnectingMqttClient link = connect("--mqtt", mqtt.url())) {
        assertDelivers(link, "x");
      }
    }
    assertThat(heard).doesNotContain("stale");
  }

  @Test
  void answersAreHeardAgainAfterEachRestartOfTheBroker() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of());
        ReconnectingMqttClient link = connect("--mqtt", mqtt.url())) {
      for (String device : List.of("first", "second", "third")) {
        restart(mqtt, link);
        assertDelivers(link, device);
      }
    }
    assertThat(heard).doesNotHaveDuplicates();
  }

  @Test
  void aSubscriptionThatIsRefusedOnAReconnectIsTriedAgain() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of());
        ReconnectingMqttClient link = connect("--mqtt", mqtt.url());
        LogLines log = new LogLines()) {
      AtomicInteger attempts = new AtomicInteger();
      mqtt.unreadable = filter -> attempts.incrementAndGet() == 1;
      restart(mqtt, link);
      assertDelivers(link, "x");
      assertThat(log.containing("refused a subscription; allow this user '+/answer'")).hasSize(1);
    }
  }

  @Test
  void aRefusalAtTheStartIsFinalUnlessSomeAnswersCanBeHeard() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of());
        LogLines log = new LogLines()) {
      mqtt.unreadable = filter -> true;
      assertThatThrownBy(() -> assertConnects("--mqtt", mqtt.url()))
          .hasMessageContaining("refused a subscription");
      mqtt.unreadable = "secret"::equals;
      filters.add("secret");
      try (ReconnectingMqttClient link = connect("--mqtt", mqtt.url())) {
        assertDelivers(link, "x");
        await().until(() -> !log.containing("allow this user 'secret'").isEmpty());
      }
    }
  }

  @Test
  void twoGatewaysWithOneClientIdSaySoAndBackOff() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of());
        LogLines log = new LogLines();
        ReconnectingMqttClient first = connect("--mqtt", mqtt.url(), "--mqtt-client-id=twin")) {
      try (ReconnectingMqttClient second = connect("--mqtt", mqtt.url(), "--mqtt-client-id=twin")) {
        await()
            .atMost(Duration.ofMinutes(1))
            .until(
                () -> !log.containing("again in 4 s").isEmpty() && (first.isUp() || second.isUp()));
      }
      assertThat(log.containing("again in"))
          .hasSizeLessThan(8)
          .allMatch(line -> line.contains("same client id; give each its own --mqtt-client-id"));
      assertDelivers(first, "x");
    }
  }

  @Test
  void theStatusIsRetainedAndHasAWill() throws Exception {
    try (TestBroker mqtt = new TestBroker(Map.of());
        Relay relay = new Relay(mqtt.port)) {
      try (ReconnectingMqttClient link = connect("--mqtt", mqtt.url(), "--mqtt-qos=1")) {
        assertDelivers(link, "x");
        assertThat(mqtt.pollQos).containsExactly(1);
        assertThat(retainedStatus(mqtt)).isEqualTo("online");
      }
      assertThat(retainedStatus(mqtt)).isEqualTo("offline");
      // This broker does not retain a will, so a second link listens for it.
      filters.add("status");
      try (ReconnectingMqttClient listener = connect("--mqtt", mqtt.url());
          ReconnectingMqttClient link = connect("--mqtt", relay.url())) {
        assertDelivers(listener, "y");
        heard.clear();
        relay.cut();
        await().until(() -> heard.containsAll(List.of("offline", "online")));
        assertDelivers(link, "z");
        assertThat(retainedStatus(mqtt)).isEqualTo("online");
      }
    }
  }

  @Test
  void aDeniedStatusDoesNotKeepItFromPolling() throws IOException {
    try (TestBroker mqtt = new TestBroker(Map.of())) {
      mqtt.unwritable = "status"::equals;
      try (ReconnectingMqttClient link = connect("--mqtt", mqtt.url())) {
        assertDelivers(link, "x");
      }
    }
  }

  @Test
  void aLoginThatIsRefusedForAWhileDoesNotCostTheStatus() throws Exception {
    Path file = Files.writeString(folder.resolve("password"), TestBroker.PASSWORD);
    try (TestBroker mqtt = new TestBroker(Map.of());
        ReconnectingMqttClient link =
            connect(
                "--mqtt",
                mqtt.url(),
                "--mqtt-user=" + TestBroker.USER,
                "--mqtt-password-file=" + file)) {
      mqtt.loginsToRefuse.set(2);
      restart(mqtt, link);
      assertDelivers(link, "x");
      assertThat(retainedStatus(mqtt)).isEqualTo("online");
    }
  }

  private static String retainedStatus(TestBroker mqtt) throws InterruptedException {
    Mqtt3BlockingClient client =
        MqttClient.builder()
            .useMqttVersion3()
            .identifier("reader")
            .serverHost("127.0.0.1")
            .serverPort(mqtt.port)
            .buildBlocking();
    client.connect();
    try (Mqtt3BlockingClient.Mqtt3Publishes messages =
        client.publishes(MqttGlobalPublishFilter.ALL)) {
      client.subscribeWith().topicFilter("status").send();
      return new String(
          messages.receive(10, TimeUnit.SECONDS).orElseThrow().getPayloadAsBytes(), UTF_8);
    } finally {
      client.disconnect();
    }
  }

  private static void restart(TestBroker mqtt, ReconnectingMqttClient link) throws IOException {
    mqtt.close();
    await().until(() -> !link.isUp());
    mqtt.start();
  }

  private void assertDelivers(ReconnectingMqttClient link, String device) {
    await().atMost(Duration.ofSeconds(40)).until(link::isUp);
    link.publish(device + "/poll", new byte[0]);
    await().until(() -> heard.contains("from " + device + "/poll"));
  }

  /** Each link takes the filters that were added since the last. */
  private ReconnectingMqttClient connect(String... flags) {
    MqttSubscriptions own = filters;
    filters = new MqttSubscriptions();
    own.add("+/answer");
    return new ReconnectingMqttClient(
        CommandLine.populateCommand(new MqttBrokerOptions(), flags),
        own,
        "status",
        message -> heard.add(new String(message.payload, UTF_8)),
        System::nanoTime);
  }

  private void assertConnects(String... flags) {
    try (ReconnectingMqttClient link = connect(flags)) {
      assertThat(link.isUp()).isTrue();
    }
  }

  private Path pem(String kind, byte[] encoded) throws IOException {
    String body = Base64.getMimeEncoder().encodeToString(encoded);
    return Files.writeString(
        folder.resolve(kind),
        "-----BEGIN " + kind + "-----\n" + body + "\n-----END " + kind + "-----\n");
  }
}
