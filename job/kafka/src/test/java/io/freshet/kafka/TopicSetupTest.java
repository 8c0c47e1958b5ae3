package io.freshet.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.freshet.core.message.Topic;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Creating topics, and asking about their settings and rights, on a real broker. */
@Timeout(120)
class TopicSetupTest {
  private final KafkaAccess kafka = TestKafka.withNewPrefix();

  @Test
  void createsOnlyWhatIsAskedForWithSettingsThatNeedNoWarning() {
    TopicSetup.ensure(kafka, List.of(Topic.TICKS), Topic.REJECTS);
    assertThat(TopicSetup.existing(kafka)).containsExactly(Topic.TICKS);

    assertThat(TopicSetup.ensure(kafka)).containsExactlyInAnyOrder(Topic.values());
    assertThat(TopicSettingWarnings.warnings(kafka, List.of(Topic.values()))).isEmpty();
  }

  @Test
  void leavesAnExistingTopicAsItIsAndWarnsOfItsHarmfulSettings() {
    NewTopic sources =
        new NewTopic(kafka.name(Topic.SOURCES), 2, (short) 1)
            .configs(Map.of("cleanup.policy", "compact", "retention.bytes", "1000"));
    TopicSetup.withAdmin(kafka, admin -> admin.createTopics(List.of(sources)).all().get());
    TopicSetup.ensure(kafka);

    assertThat(TopicSetup.partitions(kafka, Topic.SOURCES)).isEqualTo(2);
    TopicPartition third = new TopicPartition(sources.name(), 2);
    assertThat(TopicSetup.missing(kafka, Set.of(new TopicPartition(sources.name(), 1), third)))
        .contains(Set.of(third));
    assertThat(TopicSettingWarnings.warnings(kafka, List.of(Topic.SOURCES)))
        .extracting(warning -> warning.replaceFirst(".*--add-config ", ""))
        .containsExactly(
            "retention.ms=-1,retention.bytes=-1",
            "cleanup.policy=delete",
            "message.timestamp.type=LogAppendTime");
  }

  @Test
  void namesADeniedRightWithTheCommandThatGrantsIt() {
    TopicSetup.ensure(kafka);
    allowOnly(AclOperation.READ, kafka.name(Topic.TICKS));
    List<Topic> both = List.of(Topic.RECEIPTS, Topic.TICKS);

    await()
        .untilAsserted(
            () ->
                assertThat(TopicSetup.denied(kafka, AclOperation.WRITE, both))
                    .containsExactly(Topic.TICKS));
    assertThat(TopicSetup.denied(kafka, AclOperation.READ, both)).isEmpty();
    assertThatThrownBy(() -> TopicSetup.checkAllowed(kafka, AclOperation.WRITE, both))
        .hasMessageEndingWith("--operation Write --topic " + kafka.name(Topic.TICKS));
  }

  @Test
  void failsOnATopicThatCannotBeCreatedUnlessItIsOptional() {
    // Kafka refuses a name of over 249 characters. With this prefix "ticks" just fits.
    KafkaAccess cramped =
        new KafkaAccess(
            kafka.servers(), kafka.prefix() + "x".repeat(243 - kafka.prefix().length()), Map.of());
    List<Topic> wanted = List.of(Topic.TICKS, Topic.REJECTS);

    assertThat(TopicSetup.ensure(cramped, wanted, Topic.REJECTS)).containsExactly(Topic.TICKS);
    assertThatThrownBy(() -> TopicSetup.ensure(cramped, wanted, Topic.TICKS))
        .hasMessageContainingAll(".rejects is missing", "does not let it be created");
  }

  private void allowOnly(AclOperation operation, String topic) {
    AclBinding rule =
        new AclBinding(
            new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL),
            new AccessControlEntry("User:*", "*", operation, AclPermissionType.ALLOW));
    TopicSetup.withAdmin(kafka, admin -> admin.createAcls(List.of(rule)).all().get());
  }
}
