package io.freshet.kafka;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.JobStart;
import io.freshet.core.message.Topic;
import io.freshet.core.text.UserText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks, within seconds, that Kafka can be reached, and creates the topics that are missing. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  private TopicSetup() {}

  /** Returns the topics that exist. */
  public static List<Topic> existing(KafkaAccess kafka) {
    return withAdmin(kafka, admin -> existing(kafka, admin));
  }

  /** Creates what the job lacks, and returns the topics that then exist. */
  public static List<Topic> ensure(KafkaAccess kafka) {
    return ensure(kafka, List.of(Topic.values()), Topic.STARTS);
  }

  /** Creates those of some topics that are missing. The {@code optional} one may stay so. */
  public static List<Topic> ensure(KafkaAccess kafka, List<Topic> topics, Topic optional) {
    return withAdmin(
        kafka,
        admin -> {
          List<Topic> present = new ArrayList<>(existing(kafka, admin));
          List<Topic> missing = topics.stream().filter(topic -> !present.contains(topic)).toList();
          var created =
              admin
                  .createTopics(
                      missing.stream().map(topic -> settingsOf(kafka, topic)).toList(),
                      new CreateTopicsOptions().timeoutMs(2 * kafka.timeoutMillis()))
                  .values();
          for (Topic topic : missing) {
            try {
              requireNonNull(created.get(kafka.name(topic))).get();
              present.add(topic);
            } catch (ExecutionException e) {
              if (e.getCause() instanceof TopicExistsException) {
                present.add(topic);
              } else if (topic != optional) {
                throw notCreated(kafka, kafka.name(topic), e);
              }
            }
          }
          awaitVisible(kafka, admin, present);
          return present;
        });
  }

  /** Creates a topic that is not one of the job's own, if it is missing. */
  public static void ensure(KafkaAccess kafka, String name) {
    withAdmin(
        kafka,
        admin -> {
          NewTopic topic = new NewTopic(name, Optional.empty(), Optional.empty());
          try {
            if (!names(kafka, admin).contains(name)) {
              admin.createTopics(List.of(topic)).all().get();
            }
          } catch (ExecutionException e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
              throw notCreated(kafka, name, e);
            }
          }
          return List.of();
        });
  }

  /** Refuses to go on if the broker says that this user may not do this with one of the topics. */
  public static void checkAllowed(KafkaAccess kafka, AclOperation operation, List<Topic> topics) {
    String verb = operation.name().toLowerCase(Locale.ROOT);
    List<Topic> denied = denied(kafka, operation, topics);
    if (!denied.isEmpty()) {
      Topic topic = denied.get(0);
      throw new KafkaFailure(
          "%s does not let this user %s the topic %s, which it needs to; allow it, as with: kafka-acls.sh --add --allow-principal User:NAME --operation %s --topic %s"
              .formatted(
                  kafka,
                  verb,
                  kafka.name(topic),
                  operation == AclOperation.READ ? "Read" : "Write",
                  kafka.name(topic)));
    }
  }

  /**
   * Those of some existing topics that this user may not do this with. Some brokers do not tell.
   */
  public static List<Topic> denied(KafkaAccess kafka, AclOperation operation, List<Topic> topics) {
    Map<String, TopicDescription> described = describe(kafka, topics);
    return topics.stream()
        .filter(
            topic -> {
              Set<AclOperation> rights =
                  requireNonNull(described.get(kafka.name(topic))).authorizedOperations();
              return rights != null && !rights.isEmpty() && !rights.contains(operation);
            })
        .toList();
  }

  /** Those of some partitions that their topics do not have. Empty if Kafka does not say. */
  public static Optional<Set<TopicPartition>> missing(
      KafkaAccess kafka, Set<TopicPartition> partitions) {
    List<Topic> topics =
        Stream.of(Topic.values())
            .filter(
                topic -> partitions.stream().anyMatch(one -> one.topic().equals(kafka.name(topic))))
            .toList();
    try {
      Map<String, TopicDescription> described = describe(kafka, topics);
      return Optional.of(
          partitions.stream()
              .filter(
                  one ->
                      described.containsKey(one.topic())
                          && one.partition() >= described.get(one.topic()).partitions().size())
              .collect(Collectors.toSet()));
    } catch (KafkaFailure unknown) {
      return Optional.empty();
    }
  }

  public static int partitions(KafkaAccess kafka, Topic topic) {
    return requireNonNull(describe(kafka, List.of(topic)).get(kafka.name(topic)))
        .partitions()
        .size();
  }

  private static Map<String, TopicDescription> describe(KafkaAccess kafka, List<Topic> topics) {
    DescribeTopicsOptions withRights =
        new DescribeTopicsOptions()
            .includeAuthorizedOperations(true)
            .timeoutMs(kafka.timeoutMillis());
    return withAdmin(
        kafka,
        admin ->
            admin
                .describeTopics(topics.stream().map(kafka::name).toList(), withRights)
                .allTopicNames()
                .get());
  }

  /** Also notes a start of the job. Only recordings need that, so the job runs without it. */
  public static void ensure(KafkaAccess kafka, JobStart start) {
    String without = "a recording of this run will need --fleet";
    if (!ensure(kafka).contains(Topic.STARTS)) {
      LOG.warn("The topic {} cannot be created; {}", kafka.name(Topic.STARTS), without);
      return;
    }
    try (KafkaProducer<byte[], byte[]> producer = kafka.producer()) {
      for (Iterator<byte[]> parts = start.toMessages().iterator(); parts.hasNext(); ) {
        producer.send(kafka.record(Topic.STARTS, "", parts.next())).get();
      }
    } catch (ExecutionException | KafkaException e) {
      LOG.warn("{}; {}", KafkaFailure.of(kafka, e).getMessage(), without);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static List<Topic> existing(KafkaAccess kafka, Admin admin)
      throws ExecutionException, InterruptedException {
    Set<String> names = names(kafka, admin);
    return Arrays.stream(Topic.values())
        .filter(topic -> names.contains(kafka.name(topic)))
        .toList();
  }

  private static Set<String> names(KafkaAccess kafka, Admin admin)
      throws ExecutionException, InterruptedException {
    return admin.listTopics(new ListTopicsOptions().timeoutMs(kafka.timeoutMillis())).names().get();
  }

  private static KafkaFailure notCreated(KafkaAccess kafka, String name, ExecutionException why) {
    return new KafkaFailure(
        "the topic "
            + name
            + " is missing or hidden from this user, and "
            + kafka
            + " does not let it be created ("
            + UserText.printable(String.valueOf(why.getMessage()))
            + "); have it created, and give this user its rights",
        KafkaFailure.mayPass(why.getCause()));
  }

  /** The controller confirms a new topic a moment before the brokers know of it. */
  private static void awaitVisible(KafkaAccess kafka, Admin admin, List<Topic> topics)
      throws ExecutionException, InterruptedException {
    for (int waited = 0;
        waited < kafka.timeoutMillis() && !existing(kafka, admin).containsAll(topics);
        waited += 50) {
      Thread.sleep(50);
    }
  }

  /** The broker stamps the time, so that messages of different senders can be put in order. */
  private static NewTopic settingsOf(KafkaAccess kafka, Topic topic) {
    Map<String, String> settings = new HashMap<>();
    settings.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, KafkaAccess.MAX_MESSAGE_BYTES);
    settings.put(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime");
    if (Topic.INPUTS.contains(topic)) {
      // The size limit is on what is stored, and a packed message could unpack past the job's heap.
      settings.put(TopicConfig.COMPRESSION_TYPE_CONFIG, "uncompressed");
    }
    if (topic == Topic.SOURCES || topic == Topic.STARTS) {
      settings.put(TopicConfig.RETENTION_MS_CONFIG, "-1");
    }
    return new NewTopic(kafka.name(topic), Optional.empty(), Optional.empty()).configs(settings);
  }

  static <T> T withAdmin(KafkaAccess kafka, Task<T> task) {
    Admin admin = null;
    try {
      admin = kafka.admin();
      return task.run(admin);
    } catch (ExecutionException | KafkaException e) {
      throw KafkaFailure.of(kafka, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new KafkaFailure("interrupted while waiting for " + kafka);
    } finally {
      if (admin != null) {
        admin.close(Duration.ZERO);
      }
    }
  }

  interface Task<T> {
    T run(Admin admin) throws ExecutionException, InterruptedException;
  }
}
