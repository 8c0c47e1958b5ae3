package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.flink.wire.ShardKey;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What the running job makes of a cluster's settings and tasks, as Flink's REST API shows it. */
@ExtendWith(Servers.class)
class ClusterSettingsTest {
  @Test
  void checkpointsStayExactlyOnceAndFourShardsGetFourTasks() {
    Script script = new Script("{budget: 3, sources: [{id: a, count: 40}]}", 60, Script.lossy());
    try (Rig rig = new Rig()) {
      rig.parallelism = 4;
      rig.flinkSettings = Map.of("execution.checkpointing.mode", "AT_LEAST_ONCE");
      rig.start(script.fleet, null).send(script.inputs);
      script.assertPlayedBy(rig);

      String job = "/jobs/" + rig.job.id();
      assertThat(page(job + "/checkpoints/config").get("mode").asText()).isEqualTo("exactly_once");
      JsonNode shards =
          page(job)
              .get("vertices")
              .valueStream()
              .filter(vertex -> vertex.get("name").asText().startsWith("Whittle indices"))
              .findFirst()
              .orElseThrow();
      await()
          .atMost(Rig.TIMEOUT)
          .untilAsserted(
              () ->
                  assertThat(page(job + "/vertices/" + shards.get("id").asText()).get("subtasks"))
                      .extracting(task -> task.at("/metrics/read-records").asInt())
                      .containsExactly(60, 60, 60, 60));
    }
  }

  @Test
  void withAsManyTasksAsShardsNoTwoShardsOfACellShareOne() {
    for (int shards = 1; shards <= ShardKey.KEY_GROUPS; shards++) {
      int count = shards;
      for (String cell : List.of("default", "north", "yard 7")) {
        assertThat(
                IntStream.range(0, count)
                    .map(shard -> taskOf(ShardKey.of(cell, shard, count), count)))
            .doesNotHaveDuplicates();
      }
    }
  }

  @Test
  void cellsOfOneShardSpreadOverTheTasks() {
    assertThat(
            IntStream.range(0, 100)
                .map(cell -> taskOf(ShardKey.of("cell " + cell, 0, 1), 8))
                .distinct())
        .hasSize(8);
  }

  private static int taskOf(ShardKey key, int parallelism) {
    return KeyGroupRangeAssignment.assignKeyToParallelOperator(
        key, ShardKey.KEY_GROUPS, parallelism);
  }

  private static JsonNode page(String path) {
    HttpRequest request = HttpRequest.newBuilder(Servers.flink.restAddress().resolve(path)).build();
    return Rig.parse(
        HttpClient.newHttpClient()
            .sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
            .join()
            .body());
  }
}
