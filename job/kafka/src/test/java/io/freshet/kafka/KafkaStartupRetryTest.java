package io.freshet.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Which failures are waited out at a start, and how the wait ends. */
@Timeout(30)
class KafkaStartupRetryTest {
  private final KafkaAccess kafka = new KafkaAccess("127.0.0.1:1", "t", Map.of());
  private final List<String> warnings = new ArrayList<>();
  private final KafkaStartupRetry retry =
      new KafkaStartupRetry(Duration.ofMinutes(1), () -> false, warnings::add);

  @Test
  void retriesATimeoutWithMoreTimeAndSaysSo() {
    int timeoutMillis =
        retry.until(
            kafka,
            access -> {
              if (warnings.isEmpty()) {
                throw new TimeoutException();
              }
              return access.timeoutMillis();
            });

    assertThat(timeoutMillis).isEqualTo(2 * KafkaAccess.FIRST_TIMEOUT_MILLIS);
    assertThat(warnings)
        .singleElement()
        .asString()
        .matches("Waiting for Kafka for up to .* \\(--kafka-wait\\): cannot reach Kafka at .*");
  }

  @Test
  void doesNotRetryARefusedLogin() {
    assertThatThrownBy(
            () ->
                retry.until(
                    kafka,
                    access -> {
                      throw new SaslAuthenticationException("no");
                    }))
        .hasMessageContaining("refused the login")
        .hasNoCause();
    assertThat(warnings).isEmpty();
  }

  @Test
  void givesUpWhenItsTimeIsOver() {
    assertThatThrownBy(
            () ->
                KafkaStartupRetry.NONE.until(
                    kafka, access -> TopicSetup.existing(access.withTimeout(100))))
        .hasMessageStartingWith("cannot reach Kafka at 127.0.0.1:1");
  }

  @Test
  @Timeout(4)
  void stopsWithoutWaitingForKafkasTimeout() {
    assertThatThrownBy(
            () ->
                new KafkaStartupRetry(Duration.ofMinutes(1), () -> true)
                    .until(kafka, TopicSetup::existing))
        .hasMessageStartingWith("stopped while waiting");
  }
}
