package io.freshet.gateway;

import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicSetup;
import java.util.List;
import org.apache.kafka.common.acl.AclOperation;

/** Creates the Kafka topics that a gateway uses, and checks that its user may use them. */
public final class GatewayTopicSetup {
  private static final List<Topic> USED =
      List.of(Topic.TICKS, Topic.RECEIPTS, Topic.SOURCES, Topic.COMMANDS, Topic.REJECTS);

  private GatewayTopicSetup() {}

  /** Returns whether the rejects topic can be read too. A gateway can run without it. */
  public static boolean prepare(KafkaAccess kafka) {
    List<Topic> present = TopicSetup.ensure(kafka, USED, Topic.REJECTS);
    TopicSetup.checkAllowed(kafka, AclOperation.WRITE, List.of(Topic.TICKS, Topic.RECEIPTS));
    TopicSetup.checkAllowed(
        kafka, AclOperation.READ, List.of(Topic.TICKS, Topic.RECEIPTS, Topic.COMMANDS));
    return present.contains(Topic.REJECTS)
        && TopicSetup.denied(kafka, AclOperation.READ, List.of(Topic.REJECTS)).isEmpty();
  }
}
