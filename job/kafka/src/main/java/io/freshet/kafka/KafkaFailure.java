package io.freshet.kafka;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import javax.security.auth.login.LoginException;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SslAuthenticationException;
import org.apache.kafka.common.errors.TimeoutException;
import org.jspecify.annotations.Nullable;

/** A Kafka error, with a message that tells the user what to check. */
public final class KafkaFailure extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean isRetriable;

  KafkaFailure(String message) {
    this(message, false);
  }

  /** Takes no cause, because the messages of Kafka's exceptions can quote parts of a password. */
  KafkaFailure(String message, boolean isRetriable) {
    super(message);
    this.isRetriable = isRetriable;
  }

  boolean isRetriable() {
    return isRetriable;
  }

  /** Too few brokers for a new topic is retriable too, since the cluster may be starting. */
  static boolean isRetriable(@Nullable Throwable cause) {
    return cause instanceof RetriableException
        || cause instanceof InvalidReplicationFactorException;
  }

  /** Converts what a Kafka client threw to an exception with a message for the user. */
  public static RuntimeException of(KafkaAccess kafka, Throwable failure) {
    Throwable root = failure;
    while (root.getCause() != null && !(root instanceof AuthenticationException)) {
      root = root.getCause();
    }
    String detail = UserText.printable(String.valueOf(root.getMessage()));
    if (root instanceof SslAuthenticationException) {
      return new KafkaFailure(
          "the TLS handshake with %s failed (%s); check the trust store and the host name"
              .formatted(kafka, detail));
    }
    if (root instanceof AuthenticationException) {
      return new KafkaFailure(
          "%s refused the login (%s); check the user name, the password and sasl.mechanism"
              .formatted(kafka, detail));
    }
    if (root instanceof AuthorizationException) {
      return new KafkaFailure(
          "%s denied access (%s); allow this user the topics %s.*"
              .formatted(kafka, detail, kafka.prefix()));
    }
    if (root instanceof TimeoutException) {
      return new KafkaFailure(
          "cannot reach "
              + kafka
              + ": no broker answered; check that one runs there ('freshet broker' starts one), and"
              + " whether it needs SASL or TLS (--kafka-config)",
          true);
    }
    if (detail.contains("No resolvable bootstrap urls")) {
      return new KafkaFailure(
          "cannot reach " + kafka + ": the host name is not known; check --kafka", true);
    }
    if (root instanceof ConfigException) {
      return new BadInputException("a Kafka property is wrong: " + detail);
    }
    if (kafka.hasProperty("sasl.jaas.config")
        && (root instanceof IllegalArgumentException || root instanceof LoginException)) {
      return new BadInputException(
          "sasl.jaas.config cannot be used; write it as:"
              + " org.apache.kafka.common.security.plain.PlainLoginModule required username=\"...\""
              + " password=\"...\";");
    }
    return new KafkaFailure(
        kafka + ": " + root.getClass().getSimpleName() + ": " + detail, isRetriable(root));
  }
}
