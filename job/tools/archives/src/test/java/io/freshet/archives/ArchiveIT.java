package io.freshet.archives;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.freshet.drill.DrillCluster;
import io.freshet.drill.ScriptRunner;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.kafka.KafkaAccess;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Unpacks the distribution archive into a folder with a space in its name, and runs its job jar on
 * its cluster against a Kafka that requires SASL.
 */
@DisabledOnOs(OS.WINDOWS)
@Timeout(600)
class ArchiveIT {
  private static final Duration TIMEOUT = Duration.ofMinutes(2);
  private static final String PASSWORD = "correct-horse-battery";
  private static final String WRONG_PASSWORD = "incorrect-donkey";
  private static final String LOGIN =
      "org.apache.kafka.common.security.plain.PlainLoginModule required ";

  @TempDir static Path temporary;
  private static final Set<String> reportedMetrics = ConcurrentHashMap.newKeySet();
  private static Path home;
  private static Path work;
  private static ScriptRunner scripts;
  private static EmbeddedBroker broker;
  private static HttpServer pushGateway;
  private static DrillCluster cluster;
  private static String job;

  @BeforeAll
  static void deploy() throws Exception {
    home = Archives.unpack(Archives.WHOLE, temporary.resolve("my apps"));
    work = Files.createDirectory(temporary.resolve("my work"));
    scripts = new ScriptRunner(home, work, Map.of("KAFKA_USER", "freshet"));
    broker =
        EmbeddedBroker.start(
            temporary,
            EmbeddedBroker.ANY_PORT,
            Map.of(
                "listener.security.protocol.map",
                    "CLIENTS:SASL_PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "listener.name.clients.plain.sasl.jaas.config",
                    LOGIN + "user_freshet=\"" + PASSWORD + "\";"));
    // Flink's Prometheus reporter listens on every interface, so use another with the same names.
    pushGateway = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    pushGateway.createContext(
        "/",
        push -> {
          reportedMetrics.addAll(
              metricNames(new String(push.getRequestBody().readAllBytes(), UTF_8)));
          push.sendResponseHeaders(200, -1);
          push.close();
        });
    pushGateway.start();
    cluster = new DrillCluster(scripts);
    cluster.start(
        "--taskmanagers",
        1,
        "-Dmetrics.reporter.push.factory.class=org.apache.flink.metrics.prometheus.PrometheusPushGatewayReporterFactory",
        "-Dmetrics.reporter.push.hostUrl=http://127.0.0.1:" + pushGateway.getAddress().getPort(),
        "-Dmetrics.reporter.push.interval=2 s");

    String yard = "- {id: cart, count: 5, p: 0.8, cell: yard}\n";
    StringBuilder field = new StringBuilder();
    MockMqttDevices.COUNTS.forEach(
        (kind, count) ->
            field.append(
                "- {id: "
                    + kind
                    + ", count: "
                    + count
                    + ", cell: "
                    + MockMqttDevices.CELL
                    + "}\n"));
    Files.writeString(work.resolve("all.yaml"), "budget: 5\nsources:\n" + yard + field);
    Files.writeString(work.resolve("yard.yaml"), "sources:\n" + yard);
    Files.writeString(work.resolve("field.yaml"), "sources:\n" + field);
    job = cluster.submit(withKafka(PASSWORD, "all.yaml", "--parallelism", 2));
    scripts
        .start("freshet", withKafka(PASSWORD, "gateway", "yard.yaml", "--simulate", "--slots", 20))
        .result();
  }

  @AfterAll
  static void end() {
    if (cluster != null) {
      cluster.close();
      pushGateway.stop(0);
      broker.close();
    }
  }

  @Test
  void runsTheDemo() throws IOException {
    String result = scripts.start("freshet", "demo", "--slots", 30, "--json").result();
    assertThat(new ObjectMapper().readTree(result).path("slots").asInt()).isEqualTo(30);
  }

  @Test
  void submitNamesTheCauseOfBadInput() {
    ScriptRunner.Child submit =
        scripts.start("cluster", "submit", "no.yaml", "--kafka", broker.address());
    assertThat(submit.status()).isEqualTo(2);
    assertThat(submit.err()).startsWith("freshet: no.yaml: no such file");
  }

  @Test
  void theJobReportsEveryMetricThatTheDashboardAndTheAlertsUse() {
    Set<String> used =
        metricNames(ScriptRunner.read(home.resolve("deploy/monitoring/dashboard.json")));
    used.addAll(metricNames(ScriptRunner.read(home.resolve("deploy/monitoring/alerts.yml"))));
    assertThat(String.join(" ", used))
        .contains(
            "meanCost",
            "meanAge",
            "maxAge",
            "decisionLatency",
            "graceTimeouts",
            "rejects",
            "suspectedDead");
    await().atMost(TIMEOUT).untilAsserted(() -> assertThat(reportedMetrics).containsAll(used));
  }

  @Test
  void aWrongPasswordIsExplainedAndNoPasswordIsShownAnywhere() throws IOException {
    ScriptRunner.Child submit =
        scripts.start("cluster", withKafka(WRONG_PASSWORD, "submit", "all.yaml"));
    assertThat(submit.status()).isEqualTo(1);
    assertThat(submit.err()).contains("refused the login").doesNotContain("\tat ");
    ScriptRunner.Child run =
        scripts.start("freshet", withKafka(WRONG_PASSWORD, "run", "all.yaml", "--verbose"));
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("refused the login");

    Map<String, String> shown = new HashMap<>();
    List<String> pages =
        new ArrayList<>(
            List.of(
                "/",
                "/jobmanager/config",
                "/jobmanager/environment",
                "/jobmanager/log",
                "/taskmanagers/taskmanager-1/log"));
    Stream.of("", "/config", "/plan", "/exceptions", "/checkpoints/config", "/jobmanager/config")
        .forEach(page -> pages.add("/jobs/" + job + page));
    pages.forEach(page -> shown.put(page, cluster.page(page)));
    for (Path folder : List.of(work, scripts.clusterFolder().resolve("log"))) {
      try (Stream<Path> files = Files.list(folder)) {
        files
            .filter(file -> file.toString().matches(".*\\.(log|out|err)"))
            .forEach(file -> shown.put(file.toString(), ScriptRunner.read(file)));
      }
    }
    assertThat(shown.get("/taskmanagers/taskmanager-1/log"))
        .contains("sasl.jaas.config = [hidden]");
    assertThat(shown.keySet())
        .noneMatch(
            place ->
                shown.get(place).contains(PASSWORD) || shown.get(place).contains(WRONG_PASSWORD));
  }

  @Test
  void theAgeOfFiftyDevicesOnMosquittoIsTheAgeThatTheJobReports() throws IOException {

    int slots = 200;
    JsonNode totals;
    try (MockMqttDevices devices = new MockMqttDevices(temporary)) {
      devices.connect();
      Object[] gateway =
          withKafka(
              PASSWORD,
              "gateway",
              "field.yaml",
              "--mqtt",
              devices.url(),
              "--lock-step",
              "--command-wait=1m",
              "--answer-timeout=50ms",
              "--slots",
              slots,
              "--json");
      totals = new ObjectMapper().readTree(scripts.start("freshet", gateway).result());
    }
    KafkaAccess kafka = new KafkaAccess(broker.address(), "freshet", login("freshet", PASSWORD));
    JsonNode metrics =
        await()
            .atMost(TIMEOUT)
            .until(
                () -> PayloadAges.lastMetrics(kafka), last -> last.path("slots").asInt() == slots);
    LongSummaryStatistics ages = PayloadAges.measure(kafka, slots);

    assertThat(totals.path("fallbackSlots").asInt()).isZero();
    assertThat(ages.getCount()).isEqualTo(50L * slots);
    assertThat(metrics.path("meanAge").asDouble()).isCloseTo(ages.getAverage(), within(1e-9));
    assertThat(metrics.path("maxAge").asLong()).isEqualTo(ages.getMax()).isEqualTo(slots);
    assertThat(metrics.path("delivered").asLong()).isGreaterThan(slots);
    assertThat(metrics.path("suspectedDead"))
        .extracting(JsonNode::asText)
        .containsAll(MockMqttDevices.ids("dead"));
  }

  private static Set<String> metricNames(String text) {
    return Pattern.compile("flink_\\w+")
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private static Map<String, String> login(String user, String password) {
    return Map.of(
        "security.protocol", "SASL_PLAINTEXT",
        "sasl.mechanism", "PLAIN",
        "sasl.jaas.config", LOGIN + "username=\"" + user + "\" password=\"" + password + "\";");
  }

  /**
   * The user name comes from the environment. The password is in the file, so the job carries it.
   */
  private static Object[] withKafka(String password, Object... arguments) throws IOException {
    Path file = Files.createTempFile(work, "client", ".properties");
    Files.write(
        file,
        login("${env:KAFKA_USER}", password).entrySet().stream().map(Object::toString).toList());
    return Stream.concat(
            Stream.of(arguments), Stream.of("--kafka", broker.address(), "--kafka-config", file))
        .toArray();
  }
}
