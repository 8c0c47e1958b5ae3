package io.freshet.flink;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.InputFormat;
import io.freshet.core.Checkout;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The examples fit the schemas, and Freshet reads them. {@link Rig} checks what the job emits. */
class SchemasTest {
  @ParameterizedTest
  @EnumSource(Topic.class)
  void theExamplesOfAMessageAreValid(Topic topic) throws IOException {
    List<String> examples =
        Files.readAllLines(Checkout.file("schemas/examples/" + Schemas.nameOf(topic) + ".jsonl"));
    assertThat(examples).isNotEmpty().allSatisfy(example -> Schemas.check(topic, example));
    assertThat(Schemas.violations(Schemas.nameOf(topic), "{}", InputFormat.JSON)).isNotEmpty();
    if (Topic.INPUTS.contains(topic)) {
      assertThat(examples)
          .map(
              example ->
                  ParsedMessage.decode(
                          new RawMessage(
                              new MessageOrigin(topic.suffix(), 0, 0, 0), example.getBytes(UTF_8)),
                          FleetSettings.DEFAULTS)
                      .input()
                      .cell())
          .contains("default", "yard");
    }
  }

  @Test
  void everyShippedFleetIsValid() throws IOException {
    List<String> fleets =
        new ArrayList<>(Files.readAllLines(Checkout.file("schemas/examples/fleet.jsonl")));
    try (Stream<Path> examples = Files.list(Checkout.file("deploy/examples"));
        Stream<Path> settings = Files.list(Checkout.file("deploy/paper"))) {
      for (Path file :
          Stream.concat(examples, settings)
              .filter(path -> path.toString().endsWith(".yaml"))
              .toList()) {
        fleets.add(Files.readString(file));
      }
    }
    assertThat(fleets)
        .hasSizeGreaterThan(14)
        .allSatisfy(
            fleet -> {
              assertThat(Schemas.violations("fleet", fleet, InputFormat.YAML)).isEmpty();
              assertThat(FleetReader.read(fleet).size()).isPositive();
            });
  }
}
