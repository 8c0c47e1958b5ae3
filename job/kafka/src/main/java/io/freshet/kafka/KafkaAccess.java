package io.freshet.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.Topic;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Kafka's address, the topics' names, and a factory for clients with the user's properties. */
public final class KafkaAccess implements Serializable {
  public static final String DEFAULT_PREFIX = "freshet";

  /** Large enough for any command, and for an oversized input to be read and rejected. */
  static final String MAX_MESSAGE_BYTES = Integer.toString(8 << 20);

  /** The timeout of a first request. It is short, so that a wrong address is reported quickly. */
  static final int FIRST_TIMEOUT_MILLIS = 6000;

  private static final long serialVersionUID = 1L;

  private final String servers;
  private final String prefix;
  private final TreeMap<String, String> properties;
  private final int timeoutMillis;

  public KafkaAccess(String servers, String prefix, Map<String, String> properties) {
    this(servers, prefix, properties, FIRST_TIMEOUT_MILLIS);
  }

  private KafkaAccess(
      String servers, String prefix, Map<String, String> properties, int timeoutMillis) {
    this.timeoutMillis = timeoutMillis;
    this.servers = servers;
    this.prefix = prefix;
    this.properties = new TreeMap<>(properties);
  }

  int timeoutMillis() {
    return timeoutMillis;
  }

  KafkaAccess withTimeout(int millis) {
    return new KafkaAccess(servers, prefix, properties, millis);
  }

  /** Whether the user has asked to fail, not skip ahead, if unread messages were deleted. */
  public boolean stopsOnLoss() {
    return "none".equalsIgnoreCase(properties.get(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG));
  }

  public String servers() {
    return servers;
  }

  public String prefix() {
    return prefix;
  }

  public String name(Topic topic) {
    return prefix + "." + topic.suffix();
  }

  /** Whether the job itself reads or writes the topic of this name. */
  public boolean isOwnTopic(String name) {
    return Arrays.stream(Topic.values()).map(this::name).anyMatch(name::equals);
  }

  public Admin admin() {
    // By default an admin client that cannot reach Kafka bootstraps again in a busy loop.
    return Admin.create(
        withDefaults(Map.of(CommonClientConfigs.METADATA_RECOVERY_STRATEGY_CONFIG, "none")));
  }

  /** A consumer that joins no group and commits nothing. */
  public KafkaConsumer<byte[], byte[]> consumer() {
    Properties settings = consumerProperties();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    // Refresh the metadata often, in order to notice added partitions.
    settings.putIfAbsent(ConsumerConfig.METADATA_MAX_AGE_CONFIG, "2000");
    return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  public KafkaProducer<byte[], byte[]> producer() {
    return new KafkaProducer<>(
        producerProperties(), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A producer that retries for ever, since the job waits for every receipt a tick announces. */
  public KafkaProducer<byte[], byte[]> persistentProducer() {
    Properties settings = producerProperties();
    String forEver = Integer.toString(Integer.MAX_VALUE);
    settings.putIfAbsent(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, forEver);
    settings.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, forEver);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** A record for a topic, keyed by its cell. */
  public ProducerRecord<byte[], byte[]> record(Topic topic, String cell, byte[] value) {
    return new ProducerRecord<>(name(topic), cell.getBytes(UTF_8), value);
  }

  public Properties consumerProperties() {
    return withDefaults(
        Map.of(
            ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false",
            ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed",
            ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest"));
  }

  public Properties producerProperties() {
    return withDefaults(Map.of("linger.ms", "0", "max.request.size", MAX_MESSAGE_BYTES));
  }

  boolean hasProperty(String key) {
    return properties.containsKey(key);
  }

  /** The user's properties override the given defaults. */
  private Properties withDefaults(Map<String, String> defaults) {
    Properties all = new Properties();
    all.putAll(defaults);
    all.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, "false");
    all.putAll(SecretPlaceholders.providersFor(properties));
    all.putAll(properties);
    all.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, servers);
    return all;
  }

  /** Shows only the address, because the properties may hold secrets. */
  @Override
  public String toString() {
    return "Kafka at " + servers;
  }
}
