package io.freshet.flink.kafka;

import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaFailure;
import io.freshet.kafka.TopicSetup;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.flink.connector.kafka.source.enumerator.subscriber.KafkaSubscriber;
import org.apache.kafka.clients.admin.AdminClient;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Flink's periodic partition discovery, which here also recreates topics that were deleted. */
final class TopicRecreatingSubscriber implements KafkaSubscriber {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(TopicRecreatingSubscriber.class);

  private final KafkaAccess kafka;
  private final String[] names;
  private transient @Nullable Set<TopicPartition> lastKnown;

  TopicRecreatingSubscriber(KafkaAccess kafka, List<Topic> topics) {
    this.kafka = kafka;
    this.names = topics.stream().map(kafka::name).toArray(String[]::new);
  }

  /** Does not throw during a Kafka outage, since Flink would then restart the job in vain. */
  @Override
  public Set<TopicPartition> getSubscribedTopicPartitions(AdminClient admin) {
    try {
      try {
        lastKnown = list(admin);
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException)) {
          throw e;
        }
        LOG.error("One of the topics {} is gone, and is made anew", List.of(names));
        TopicSetup.ensure(kafka);
        lastKnown = list(admin);
      }
      return lastKnown;
    } catch (ExecutionException e) {
      if (lastKnown != null && e.getCause() instanceof RetriableException) {
        return lastKnown;
      }
      throw KafkaFailure.of(kafka, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw KafkaFailure.of(kafka, e);
    }
  }

  private Set<TopicPartition> list(AdminClient admin)
      throws ExecutionException, InterruptedException {
    return admin.describeTopics(List.of(names)).allTopicNames().get().values().stream()
        .flatMap(
            topic ->
                topic.partitions().stream()
                    .map(partition -> new TopicPartition(topic.name(), partition.partition())))
        .collect(Collectors.toSet());
  }
}
