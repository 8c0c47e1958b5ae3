package io.freshet.cli.mqtt;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** Logins, TLS, and what the gateway says when they are wrong. */
@Timeout(120)
class MqttAccessTest {
  private static final String STORE_PASSWORD = "changeit";

  @TempDir Path folder;

  @Test
  void logsInWithAPasswordFromAFileAndNeverShowsAWrongOne() throws IOException {
    Path right =
        Files.writeString(folder.resolve("right"), "\uFEFF" + TestBroker.PASSWORD + "\r\n");
    Path wrong = Files.writeString(folder.resolve("wrong"), "hunter2\n");
    try (TestBroker broker = new TestBroker(Map.of("allow_anonymous", "false"))) {
      assertConnects(
          "--mqtt=" + broker.url(),
          "--mqtt-user=" + TestBroker.USER,
          "--mqtt-password-file=" + right);
      Cli refused =
          gateway(
              "--mqtt=" + broker.url(),
              "--mqtt-user=" + TestBroker.USER,
              "--mqtt-password-file=" + wrong);
      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.err()).contains("refused the login").doesNotContain("hunter2");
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
      assertThat(gateway(url).err()).contains("TLS handshake", "--mqtt-ca");
      assertThat(gateway(url.replace("127.0.0.1", "localhost"), trust).err())
          .contains("TLS handshake", "localhost found");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--mqtt=mqtt://me:hunter2@127.0.0.1:1, takes no login",
    "--mqtt=http://127.0.0.1:1, mqtt://HOST:PORT",
    "--mqtt=127.0.0.1:1 --mqtt-ca=ca.pem, write mqtts://",
    "--mqtt=127.0.0.1:1 --slot-length=0, at least 1ms",
    "--mqtt=127.0.0.1:1 --slot-length=1s --lock-step, or else --lock-step",
    "--mqtt=127.0.0.1:1 --command-wait=2s, shorter than --slot-length",
    "--mqtt=127.0.0.1:1 --poll-topic={source} --answer-topic={source}, answer itself",
    "--mqtt=127.0.0.1:1 --payload-topic=freshet.ticks, none of the job's topics",
    "--mqtt=127.0.0.1:1 --simulate, choose one"
  })
  void refusesBadFlagsBeforeItConnects(String flags, String cure) {
    Cli refused = gateway(flags.split(" "));
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains(cure).doesNotContain("hunter2");
  }

  private static void assertConnects(String... flags) {
    MqttBroker broker = CommandLine.populateCommand(new MqttBroker(), flags);
    try (MqttLink link = new MqttLink(broker, "+/answer", (topic, payload) -> {})) {
      assertThat(link.isUp()).isTrue();
    }
  }

  /** Each of these runs ends before it turns to Kafka. */
  private static Cli gateway(String... flags) {
    Stream<Object> common =
        Stream.of("gateway", Cli.project("deploy/examples/warehouse.yaml"), "--kafka=127.0.0.1:1");
    return Cli.run(Stream.concat(common, Stream.of(flags)).toArray());
  }

  private Path pem(String kind, byte[] encoded) throws IOException {
    String body = Base64.getMimeEncoder().encodeToString(encoded);
    return Files.writeString(
        folder.resolve(kind),
        "-----BEGIN " + kind + "-----\n" + body + "\n-----END " + kind + "-----\n");
  }
}
