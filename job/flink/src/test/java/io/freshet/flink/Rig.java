package io.freshet.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.kafka.TopicSetup;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;
import org.apache.kafka.common.TopicPartition;

/** The real job on topics of its own. A test writes its inputs and reads its outputs. */
public final class Rig implements AutoCloseable {
  public static final String CELL = Source.DEFAULT_CELL;
  public static final Duration TIMEOUT = Duration.ofMinutes(2);

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<Topic> OUTPUTS = List.of(Topic.COMMANDS, Topic.METRICS, Topic.REJECTS);

  /** Of each topic, this many messages are kept and checked against the schema. */
  private static final int KEPT = 40_000;

  public final KafkaAccess kafka;

  private final Map<Topic, List<byte[]>> heard = new EnumMap<>(Topic.class);
  private final Map<Topic, Integer> counts = new EnumMap<>(Topic.class);
  private KafkaProducer<byte[], byte[]> producer;
  private final TopicReader outputs;

  /** Commands that a test published itself, before the job started. */
  private int commandsToSkip;

  /** Long, so that only a test of the grace time ever meets it. */
  public Duration grace = Duration.ofMinutes(10);

  public int parallelism = 1;
  public Map<String, String> flinkSettings = Map.of();
  public RunningJob job;

  /** As {@code --state}. */
  public String state;

  public Rig() {
    this(1);
  }

  public Rig(int partitions) {
    this("t" + UUID.randomUUID(), partitions);
  }

  public Rig(String prefix, int partitions) {
    this(prefix, partitions, Map.of());
  }

  /** The job and the rig both get these Kafka properties. */
  public Rig(Map<String, String> properties) {
    this("t" + UUID.randomUUID(), 1, properties);
  }

  private Rig(String prefix, int partitions, Map<String, String> properties) {
    Map<String, String> all = new HashMap<>(Map.of("linger.ms", "1", "batch.size", "262144"));
    all.putAll(properties);
    kafka = new KafkaAccess(Servers.broker.address(), prefix, all);
    deleteTopics();
    producer = kafka.producer();
    if (partitions > 1) {
      try (Admin admin = kafka.admin()) {
        admin
            .createTopics(
                Topic.INPUTS.stream()
                    .map(topic -> new NewTopic(kafka.name(topic), partitions, (short) 1))
                    .toList())
            .all()
            .toCompletionStage()
            .toCompletableFuture()
            .join();
      }
    }
    TopicSetup.ensure(kafka);
    outputs = new TopicReader(kafka, OUTPUTS);
  }

  /** Saved state names its topics, so tests that restore the same state share a prefix. */
  public final void deleteTopics() {
    List<String> names = TopicSetup.existing(kafka).stream().map(kafka::name).toList();
    try (Admin admin = kafka.admin()) {
      admin.deleteTopics(names).all().toCompletionStage().toCompletableFuture().join();
    }
    await()
        .pollDelay(Duration.ZERO)
        .until(() -> names.isEmpty() || job != null || TopicSetup.existing(kafka).isEmpty());
  }

  /** Gives topics so many partitions that the cell's messages go to a new one. */
  public void addPartitions(List<Topic> topics) throws Exception {
    int count =
        IntStream.range(2, 9)
            .filter(n -> BuiltInPartitioner.partitionForKey(CELL.getBytes(UTF_8), n) > 0)
            .findFirst()
            .orElseThrow();
    try (Admin admin = kafka.admin()) {
      admin
          .createPartitions(
              topics.stream()
                  .collect(Collectors.toMap(kafka::name, topic -> NewPartitions.increaseTo(count))))
          .all()
          .get();
    }
    await()
        .until(
            () -> topics.stream().allMatch(topic -> TopicSetup.partitions(kafka, topic) == count));
    producer.close();
    producer = kafka.producer();
  }

  /** Deletes a topic's messages before an offset, or all for -1, as its retention would. */
  public void expire(Topic topic, long before) throws Exception {
    try (Admin admin = kafka.admin()) {
      admin
          .deleteRecords(
              Map.of(
                  new TopicPartition(kafka.name(topic), 0), RecordsToDelete.beforeOffset(before)))
          .all()
          .get();
    }
  }

  /** The sum of the job's Flink metrics whose names end so. */
  public double flinkMetric(String suffix) throws IOException {
    double sum = 0;
    for (JsonNode vertex : rest("").path("vertices")) {
      String metrics = "/vertices/" + vertex.path("id").asText() + "/metrics";
      for (String name : rest(metrics).findValuesAsText("id")) {
        sum +=
            name.endsWith(suffix)
                ? rest(metrics + "?get=" + URLEncoder.encode(name, UTF_8)).at("/0/value").asDouble()
                : 0;
      }
    }
    return sum;
  }

  private JsonNode rest(String path) throws IOException {
    try (InputStream in =
        Servers.flink.restAddress().resolve("/jobs/" + job.id() + path).toURL().openStream()) {
      return JSON.readTree(in);
    }
  }

  public Rig start(String fleet) {
    return start(FleetReader.read(fleet), null);
  }

  /** Starts the job, from a checkpoint or savepoint if one is given, in place of any that runs. */
  public Rig start(Fleet fleet, String restoreFrom) {
    stop();
    KafkaJob plan =
        new KafkaJob(
            fleet,
            new MessageTimingLimits(grace.toMillis(), MessageTimingLimits.DEFAULTS.maxJump()),
            KafkaJob.BY_PARALLELISM,
            kafka,
            false,
            state);
    plan.prepareKafka();
    Map<String, String> settings = new HashMap<>(flinkSettings);
    // Tests take their own checkpoints, and a failure must not be hidden by a restart.
    settings.putAll(
        Map.of(
            "execution.checkpointing.interval",
            "1 d",
            "execution.checkpointing.min-pause",
            "0 s",
            "execution.checkpointing.num-retained",
            "9",
            "restart-strategy.type",
            "none"));
    Optional.ofNullable(restoreFrom)
        .ifPresent(path -> settings.put("execution.state-recovery.path", path));
    job = Servers.flink.submit(parallelism, settings, plan::addTo);
    job.awaitRunning();
    return this;
  }

  public void stop() {
    if (job != null) {
      job.close();
      job = null;
    }
  }

  /** Takes a checkpoint, and returns its size. */
  public long checkpointBytes() {
    try (Stream<Path> files = Files.walk(Path.of(URI.create(job.checkpoint().join())))) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public String savepoint() {
    return job.stopWithSavepoint(Servers.scratch.resolve("savepoints"));
  }

  public KafkaProducer<byte[], byte[]> transactionalProducer() {
    KafkaProducer<byte[], byte[]> own =
        new KafkaAccess(
                kafka.servers(),
                kafka.prefix(),
                Map.of(
                    "transactional.id",
                    kafka.prefix(),
                    "acks",
                    "all",
                    "enable.idempotence",
                    "true"))
            .producer();
    own.initTransactions();
    return own;
  }

  public void sendWith(KafkaProducer<byte[], byte[]> other, List<? extends InputMessage> inputs) {
    KafkaProducer<byte[], byte[]> usual = producer;
    producer = other;
    send(inputs);
    producer = usual;
  }

  /** Publishes the messages, and waits until Kafka has them. */
  public void send(List<? extends InputMessage> inputs) {
    for (InputMessage input : inputs) {
      if (input instanceof Tick tick) {
        queue(Topic.TICKS, tick.cell(), MessageWriter.write(tick));
      } else if (input instanceof Receipt receipt) {
        queue(Topic.RECEIPTS, receipt.cell(), MessageWriter.write(receipt));
      } else {
        queue(Topic.SOURCES, input.cell(), MessageWriter.write((SourceChange) input));
      }
    }
    producer.flush();
  }

  public void send(InputMessage... inputs) {
    send(List.of(inputs));
  }

  public void send(Topic topic, String text) {
    sendBytes(topic, text.getBytes(UTF_8));
  }

  public void sendBytes(Topic topic, byte[] value) {
    queue(topic, CELL, value);
    producer.flush();
  }

  // A message that is lost shows as a command or a reject that never comes.
  @SuppressWarnings("FutureReturnValueIgnored")
  private void queue(Topic topic, String cell, byte[] value) {
    commandsToSkip += topic == Topic.COMMANDS ? 1 : 0;
    producer.send(kafka.record(topic, cell, value));
  }

  /**
   * Publishes a whole run and then its commands, as a job leaves the topics that has lost its
   * state. The next job need not wait for Kafka in each slot. Only its own commands are heard.
   */
  public Rig publishPast(Script script) {
    send(script.inputs);
    script.commands.forEach(
        command -> queue(Topic.COMMANDS, command.cell(), MessageWriter.write(command)));
    producer.flush();

    return this;
  }

  /** Sends a tick, and returns its command. */
  public Command decide(Tick tick) {
    int next = counts.getOrDefault(Topic.COMMANDS, 0);
    send(tick);
    Command command = MessageReader.command(awaitBytes(Topic.COMMANDS, next + 1).get(next));
    assertThat(command.slot()).isEqualTo(tick.slot());
    return command;
  }

  /** All commands so far, once there are at least {@code count}. */
  public List<Command> commands(int count) {
    return awaitBytes(Topic.COMMANDS, count).stream().map(MessageReader::command).toList();
  }

  /** All messages of a topic so far, once there are at least {@code count}. */
  public List<JsonNode> messages(Topic topic, int count) {
    return awaitBytes(topic, count).stream().map(Rig::parse).toList();
  }

  /**
   * Waits until the job has read all that was sent to an input topic, and checks that it rejected
   * none of it. A marker that the sequencer must reject shows how far it is.
   */
  public void assertAllTaken(Topic topic) {
    int before = counts.getOrDefault(Topic.REJECTS, 0);
    send(
        topic == Topic.TICKS
            ? List.of(Tick.of("marker", 0, 0))
            : List.of(Receipt.of(CELL, 0, "marker", true)));
    assertThat(messages(Topic.REJECTS, before + 1))
        .allSatisfy(reject -> assertThat(reject.get("payload").asText()).contains("marker"));
  }

  /** How many messages each partition of a topic holds. */
  public List<Long> messagesByPartition(Topic topic) {
    try (var consumer = kafka.consumer()) {
      return List.copyOf(
          consumer
              .endOffsets(
                  consumer.partitionsFor(kafka.name(topic)).stream()
                      .map(one -> new TopicPartition(one.topic(), one.partition()))
                      .toList())
              .values());
    }
  }

  /** The metrics of a slot. */
  public JsonNode metricsAt(long slot) {
    for (int count = 1; ; count++) {
      JsonNode metrics = parse(awaitBytes(Topic.METRICS, count).get(count - 1));
      if (metrics.get("slot").asLong() == slot) {
        return metrics;
      }
    }
  }

  public static JsonNode parse(byte[] message) {
    try {
      return JSON.readTree(message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<byte[]> awaitBytes(Topic topic, int count) {
    long giveUp = System.nanoTime() + TIMEOUT.toNanos();
    while (counts.getOrDefault(topic, 0) < count) {
      List<RawMessage> messages = outputs.poll(Duration.ofMillis(500));
      messages.forEach(this::keep);
      if (!messages.isEmpty()) {
        giveUp = System.nanoTime() + TIMEOUT.toNanos();
      } else if (job != null) {
        job.checkHealth();
      }
      assertThat(System.nanoTime() - giveUp)
          .as("waiting for %d %s, with %s", count, topic, counts)
          .isNegative();
    }
    return heard.getOrDefault(topic, List.of());
  }

  private void keep(RawMessage message) {
    if (message.topic() == Topic.COMMANDS && commandsToSkip > 0) {
      commandsToSkip--;
    } else if (counts.merge(message.topic(), 1, Integer::sum) <= KEPT) {
      Schemas.check(message.topic(), new String(message.value(), UTF_8));
      heard.computeIfAbsent(message.topic(), topic -> new ArrayList<>()).add(message.value());
    }
  }

  @Override
  public void close() {
    stop();
    producer.close();
    outputs.close();
  }
}
