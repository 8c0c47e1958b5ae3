package io.freshet.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.freshet.cli.Cli;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.sequence.HeapFootprint;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Source messages that ask for more than a heap of 1 GiB holds. */
@ExtendWith(Servers.class)
@Timeout(400)
class HeapTest {
  private static final String MILLIONS = "{\"id\": \"m\", \"count\": 9000000}";

  @TempDir private Path folder;

  @Test
  void nineMillionSourcesAreRejectedByTheJobAndTheGatewayAndAgainAfterARestart() throws Exception {
    try (Site site = new Site(folder);
        Rig rig = new Rig()) {
      for (int start = 1; start <= 2; start++) {
        Process job = start(rig, "run", site.fleet.toString());
        Process gateway =
            start(
                rig,
                "gateway",
                site.fleet.toString(),
                "--mqtt",
                site.mqtt.url(),
                "--slot-length=100ms");
        try {
          if (start == 1) {
            await().atMost(Rig.TIMEOUT).until(Site.followsTheJob(rig.kafka));
            rig.send(Topic.SOURCES, MILLIONS);
          }

          assertThat(rig.messages(Topic.REJECTS, start).get(start - 1).path("reason").asText())
              .contains(HeapFootprint.NO_ROOM, "55% of the heap", "lower count");
          await().atMost(Rig.TIMEOUT).until(Site.followsTheJob(rig.kafka));
          assertThat(folder.resolve("gateway.err"))
              .content()
              .contains("the gateway's heap has room for");
        } finally {
          job.destroyForcibly().waitFor();
          gateway.destroyForcibly().waitFor();
        }
      }
    }
  }

  @Test
  void soAreVeryManyCellsAndHugeTables() throws Exception {
    String table =
        LongStream.range(0, 9000).mapToObj(Long::toString).collect(Collectors.joining(", "));
    try (Site site = new Site(folder);
        Rig rig = new Rig();
        KafkaProducer<byte[], byte[]> sender = rig.kafka.producer()) {
      List<Future<RecordMetadata>> sent = new ArrayList<>();
      for (int n = 0; n < 8000; n++) {
        String message =
            n < 100 || n >= 7900
                ? "{\"id\": \"t%d\", \"cost\": {\"table\": [%s, %d]}}".formatted(n, table, 9000 + n)
                : "{\"id\": \"a\", \"cell\": \"c%d\"}".formatted(n);
        sent.add(sender.send(rig.kafka.record(Topic.SOURCES, Rig.CELL, message.getBytes(UTF_8))));
      }
      sent.get(sent.size() - 1).get();
      Process job = start(rig, "run", site.fleet.toString());
      try {
        assertThat(rig.messages(Topic.REJECTS, 1000))
            .allMatch(reject -> reject.path("reason").asText().startsWith(HeapFootprint.NO_ROOM));
        assertThat(rig.decide(Tick.of(Rig.CELL, 0, 0)).polls()).hasSize(2);
        assertThat(rig.decide(Tick.of("c100", 0, 0)).polls()).hasSize(1);
      } finally {
        job.destroyForcibly().waitFor();
      }
    }
  }

  private Process start(Rig rig, String... args) throws IOException {
    Stream<String> kafka =
        Stream.of("--kafka", rig.kafka.servers(), "--prefix", rig.kafka.prefix());
    return Cli.start(
        folder,
        folder.resolve(args[0] + ".err"),
        Stream.concat(Stream.of(args), kafka).toArray(String[]::new));
  }
}
