package io.freshet.kafka;

import static java.util.Objects.requireNonNull;

import io.freshet.core.message.JobStart;
import io.freshet.core.message.Topic;
import io.freshet.core.text.UserText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.CreateTopicsResult;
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

/** Creates Freshet's missing topics, and looks up their partitions and access rights. */
public final class TopicSetup {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  private TopicSetup() {}

  public static List<Topic> existing(KafkaAccess kafka) {
    return withAdmin(kafka, admin -> existing(kafka, admin));
  }

  /** Creates the job's missing topics, and returns the topics that then exist. */
  public static List<Topic> ensure(KafkaAccess kafka) {
    return ensure(kafka, List.of(Topic.values()), Topic.STARTS);
  }

  /** Creates the given topics if they are missing. Only the {@code optional} one may fail. */
  public static List<Topic> ensure(KafkaAccess kafka, List<Topic> topics, Topic optional) {
    return withAdmin(
        kafka,
        admin -> {
          List<Topic> present = new ArrayList<>(existing(kafka, admin));
          List<Topic> missing = topics.stream().filter(topic -> !present.contains(topic)).toList();
          List<NewTopic> wanted = missing.stream().map(topic -> settingsOf(kafka, topic)).toList();
          var options = new CreateTopicsOptions().timeoutMs(2 * kafka.timeoutMillis());
          CreateTopicsResult results = admin.createTopics(wanted, options);
          for (Topic topic : missing) {
            if (awaitCreated(kafka, results, kafka.name(topic), topic == optional)) {
              present.add(topic);
            }
          }
          awaitVisible(kafka, admin, present);
          return present;
        });
  }

  /** Creates a topic that is not one of the job's own. Returns false if it was there already. */
  public static boolean ensure(KafkaAccess kafka, String name) {
    List<NewTopic> topic = List.of(new NewTopic(name, Optional.empty(), Optional.empty()));
    return withAdmin(
        kafka,
        admin ->
            !names(kafka, admin).contains(name)
                && awaitCreated(kafka, admin.createTopics(topic), name, false));
  }

  /** Throws if the broker says that this user may not do the operation on one of the topics. */
  public static void checkAllowed(KafkaAccess kafka, AclOperation operation, List<Topic> topics) {

    List<Topic> denied = denied(kafka, operation, topics);
    if (!denied.isEmpty()) {
      String topic = kafka.name(denied.get(0));
      String aclName = operation == AclOperation.READ ? "Read" : "Write";
      throw new KafkaFailure(
          String.format(
              "%s does not let this user %s the topic %s, which it needs to; allow it, as with:"
                  + " kafka-acls.sh --add --allow-principal User:NAME --operation %s --topic %s",
              kafka, aclName.toLowerCase(Locale.ROOT), topic, aclName, topic));
    }
  }

  /** The topics on which this user may not do the operation. Empty if the broker does not say. */
  public static List<Topic> denied(KafkaAccess kafka, AclOperation operation, List<Topic> topics) {
    Map<String, TopicDescription> described = describe(kafka, topics);
    List<Topic> denied = new ArrayList<>();
    for (Topic topic : topics) {
      var rights = requireNonNull(described.get(kafka.name(topic))).authorizedOperations();
      if (rights != null && !rights.isEmpty() && !rights.contains(operation)) {
        denied.add(topic);
      }
    }
    return denied;
  }

  /** Which of the given partitions do not exist. Empty if Kafka could not be asked. */
  public static Optional<Set<TopicPartition>> missing(
      KafkaAccess kafka, Set<TopicPartition> partitions) {
    Set<String> names = partitions.stream().map(TopicPartition::topic).collect(Collectors.toSet());
    List<Topic> topics =
        Stream.of(Topic.values()).filter(topic -> names.contains(kafka.name(topic))).toList();
    try {
      Set<TopicPartition> missing = new HashSet<>();
      for (TopicDescription topic : describe(kafka, topics).values()) {
        partitions.stream()
            .filter(one -> one.topic().equals(topic.name()))
            .filter(one -> one.partition() >= topic.partitions().size())
            .forEach(missing::add);
      }
      return Optional.of(missing);
    } catch (KafkaFailure unknown) {
      return Optional.empty();
    }
  }

  public static int partitions(KafkaAccess kafka, Topic topic) {
    return describe(kafka, List.of(topic)).values().iterator().next().partitions().size();
  }

  private static Map<String, TopicDescription> describe(KafkaAccess kafka, List<Topic> topics) {
    var withRights = new DescribeTopicsOptions().includeAuthorizedOperations(true);
    withRights.timeoutMs(kafka.timeoutMillis());
    List<String> names = topics.stream().map(kafka::name).toList();
    return withAdmin(kafka, admin -> admin.describeTopics(names, withRights).allTopicNames().get());
  }

  /** Creates missing topics and publishes the fleet for audits. A failed publish only warns. */
  public static void ensure(KafkaAccess kafka, JobStart start) {
    String without = "a recording of this run will need --fleet";
    if (!ensure(kafka).contains(Topic.STARTS)) {
      LOG.warn("The topic {} cannot be created; {}", kafka.name(Topic.STARTS), without);
      return;
    }
    try (KafkaProducer<byte[], byte[]> producer = kafka.producer()) {
      // A large fleet takes several messages. Each is encoded while the one before is being sent.
      Future<?> sent = CompletableFuture.completedFuture(null);
      for (Iterator<byte[]> parts = start.toMessages().iterator(); parts.hasNext(); ) {
        byte[] part = parts.next();
        sent.get();
        sent = producer.send(kafka.record(Topic.STARTS, "", part));
      }
      sent.get();
    } catch (ExecutionException | KafkaException e) {
      LOG.warn("{}; {}", KafkaFailure.of(kafka, e).getMessage(), without);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static List<Topic> existing(KafkaAccess kafka, Admin admin)
      throws ExecutionException, InterruptedException {
    Set<String> names = names(kafka, admin);
    return Stream.of(Topic.values()).filter(topic -> names.contains(kafka.name(topic))).toList();
  }

  private static Set<String> names(KafkaAccess kafka, Admin admin)
      throws ExecutionException, InterruptedException {
    return admin.listTopics(new ListTopicsOptions().timeoutMs(kafka.timeoutMillis())).names().get();
  }

  /** Returns whether the topic exists now. Throws if it does not, unless it is optional. */
  private static boolean awaitCreated(
      KafkaAccess kafka, CreateTopicsResult results, String name, boolean optional)
      throws InterruptedException {
    try {
      requireNonNull(results.values().get(name)).get();
      return true;
    } catch (ExecutionException e) {
      boolean exists = e.getCause() instanceof TopicExistsException;
      if (exists || optional) {
        return exists;
      }
      throw new KafkaFailure(
          String.format(
              "the topic %s is missing or hidden from this user, and %s does not let it be created"
                  + " (%s); have it created, and give this user its rights",
              name, kafka, UserText.printable(String.valueOf(e.getMessage()))),
          KafkaFailure.isRetriable(e.getCause()));
    }
  }

  /** Waits for the brokers to list new topics, which they do a moment after the controller. */
  private static void awaitVisible(KafkaAccess kafka, Admin admin, List<Topic> topics)
      throws ExecutionException, InterruptedException {
    for (int waited = 0;
        waited < kafka.timeoutMillis() && !existing(kafka, admin).containsAll(topics);
        waited += 50) {
      Thread.sleep(50);
    }
  }

  /** A new topic's settings. Broker timestamps let messages of different senders be ordered. */
  private static NewTopic settingsOf(KafkaAccess kafka, Topic topic) {
    Map<String, String> settings = new HashMap<>();
    settings.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, KafkaAccess.MAX_MESSAGE_BYTES);
    settings.put(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime");
    if (Topic.INPUTS.contains(topic)) {
      // The size limit applies after compression, so a compressed message could exhaust the heap.
      settings.put(TopicConfig.COMPRESSION_TYPE_CONFIG, "uncompressed");
    }
    if (topic == Topic.SOURCES || topic == Topic.STARTS) {
      settings.put(TopicConfig.RETENTION_MS_CONFIG, "-1");
    }
    return new NewTopic(kafka.name(topic), Optional.empty(), Optional.empty()).configs(settings);
  }

  static <T> T withAdmin(KafkaAccess kafka, AdminTask<T> task) {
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

  interface AdminTask<T> {
    T run(Admin admin) throws ExecutionException, InterruptedException;
  }
}
