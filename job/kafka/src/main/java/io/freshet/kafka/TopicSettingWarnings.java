package io.freshet.kafka;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeConfigsOptions;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;

/** Warns of topic settings that do harm only later, such as a short retention. */
public final class TopicSettingWarnings {
  private TopicSettingWarnings() {}

  /** A warning for each harmful setting, with the command that corrects it. */
  public static List<String> warnings(KafkaAccess kafka, List<Topic> topics) {
    return TopicSetup.withAdmin(
        kafka,
        admin -> {
          var resources = topics.stream().map(topic -> resource(kafka, topic)).toList();
          var options = new DescribeConfigsOptions().timeoutMs(kafka.timeoutMillis());
          var configs = admin.describeConfigs(resources, options).values();
          List<String> warnings = new ArrayList<>();
          for (Topic topic : topics) {
            try {
              Config config = requireNonNull(configs.get(resource(kafka, topic))).get();
              check(kafka, topic, config, warnings);
            } catch (ExecutionException hidden) {
              // This user may lack the DescribeConfigs right, which Freshet does not require.
            }
          }
          return warnings;
        });
  }

  private static void check(KafkaAccess kafka, Topic topic, Config config, List<String> warnings) {
    BiConsumer<String, String> warn =
        (harm, fix) ->
            warnings.add(
                "The topic %s %s. Mend it with: kafka-configs.sh --bootstrap-server %s --alter --entity-type topics --entity-name %s --add-config %s"
                    .formatted(kafka.name(topic), harm, kafka.servers(), kafka.name(topic), fix));
    if (topic == Topic.SOURCES || topic == Topic.STARTS) {
      String loss =
          topic == Topic.SOURCES
              ? "a gateway that restarts, or a job with no state, will miss sources"
              : "recordings will lack their fleet";
      boolean limitsBytes = differs(config, TopicConfig.RETENTION_BYTES_CONFIG, "-1");
      if (limitsBytes || differs(config, TopicConfig.RETENTION_MS_CONFIG, "-1")) {
        warn.accept(
            "has a limited retention, so " + loss,
            "retention.ms=-1" + (limitsBytes ? ",retention.bytes=-1" : ""));
      }
    }
    if (topic != Topic.METRICS
        && topic != Topic.REJECTS
        && differs(config, TopicConfig.CLEANUP_POLICY_CONFIG, "delete")) {
      warn.accept(
          "is compacted, which keeps just the last message of each cell", "cleanup.policy=delete");
    }
    if (Topic.INPUTS.contains(topic)
        && differs(config, TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime")) {
      warn.accept(
          "has CreateTime, so the senders' clocks decide when source changes count and how long a"
              + " gateway was away",
          "message.timestamp.type=LogAppendTime");
    }
  }

  private static boolean differs(Config config, String key, String wanted) {
    ConfigEntry entry = config.get(key);
    return entry != null && entry.value() != null && !entry.value().equals(wanted);
  }

  private static ConfigResource resource(KafkaAccess kafka, Topic topic) {
    return new ConfigResource(ConfigResource.Type.TOPIC, kafka.name(topic));
  }
}
