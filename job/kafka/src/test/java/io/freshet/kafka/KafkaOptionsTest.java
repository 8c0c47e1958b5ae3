package io.freshet.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** From flags to client properties, with no secret in any message. */
class KafkaOptionsTest {
  @TempDir Path folder;

  @Test
  void aFlagOverridesTheFileWhichOverridesTheDefaults() throws IOException {
    Path file = Files.writeString(folder.resolve("client"), "linger.ms=5  \nacks=1\n");

    assertThat(access("--kafka-config=" + file, "-Xacks=all").producerProperties())
        .containsEntry("linger.ms", "5")
        .containsEntry("acks", "all")
        .containsEntry("bootstrap.servers", "127.0.0.1:1");
  }

  @Test
  void aPlaceholderIsResolvedByKafkaAndTheSecretIsInNoProperty() throws IOException {
    Files.writeString(folder.resolve("id"), "hunter2");

    Properties properties =
        access("-Xclient.id=${directory:" + folder + ":id}").consumerProperties();

    assertThat(properties.toString()).doesNotContain("hunter2");
    assertThat(new AdminClientConfig(properties).getString("client.id")).isEqualTo("hunter2");
  }

  @ParameterizedTest
  @CsvSource({
    "-Xhunter2, takes KEY=VALUE",
    "--prefix=a/b, cannot start a topic's name",
    "--kafka-config=no-such-file, no such file",
    "-Xssl.key.password=hunter2${env:FRESHET_NOT_SET}, which is not set"
  })
  void refusesABadFlagWithoutShowingAValue(String flag, String message) {
    assertThatThrownBy(() -> access(flag))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aUsageErrorHidesTheArgumentsThatMayHoldSecrets() {
    String[] args = {"--password", "hunter2", "mqtt://me:pw@host", "fleet.yaml"};

    assertThat(SecretRedaction.redactArguments(String.join(" ", args), args))
        .isEqualTo("--password [hidden] [hidden] fleet.yaml");
  }

  private static KafkaAccess access(String... flags) {
    String[] all =
        Stream.concat(Stream.of("--kafka=127.0.0.1:1"), Stream.of(flags)).toArray(String[]::new);
    return CommandLine.populateCommand(new KafkaOptions(), all).access();
  }
}
