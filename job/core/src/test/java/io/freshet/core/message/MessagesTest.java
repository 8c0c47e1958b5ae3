package io.freshet.core.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.Seeds;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessagesTest {
  @Test
  void whatIsWrittenReadsBack() {
    Tick tick = Tick.of("a\"b", 9, 2).withBudget(0).withChanges(3).asIgnored().withMetrics();
    assertThat(MessageReader.tick(MessageWriter.write(tick))).isEqualTo(tick);
    Receipt receipt = new Receipt("c", 9, "Müller 7", true, 7, -4);
    assertThat(MessageReader.receipt(MessageWriter.write(receipt))).isEqualTo(receipt);
    Command command =
        new Command(
            "c",
            9,
            List.of(
                new Command.Poll("a", 5000, Double.POSITIVE_INFINITY),
                new Command.Poll("b", 1, 0.1 + 0.2)));
    assertThat(MessageReader.command(MessageWriter.write(command))).isEqualTo(command);
    for (SourceChange change :
        List.of(
            SourceChange.put(4, Source.of("a", CostReader.parse("{\"table\":[1,2.5]}"), 0.25)),
            SourceChange.put(
                SourceChange.NEXT, Source.of("a", CostReader.parse("x/3"), Source.UNSTATED)),
            SourceChange.remove(4, "c", "a"),
            SourceChange.removeCell(SourceChange.NEXT, "c"))) {
      assertThat(MessageReader.sourceChange(MessageWriter.write(change), FleetSettings.DEFAULTS))
          .isEqualTo(change);
    }
  }

  @Test
  void aRemovalWithoutAnIdDoesNotTakeTheCell() {
    assertThatThrownBy(
            () ->
                MessageReader.sourceChange(
                    "{\"removed\": true}".getBytes(UTF_8), FleetSettings.DEFAULTS))
        .hasMessageContaining("'id' is missing");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1e999999999",
        "1e-999999999",
        "9007199254740992",
        "\"\"",
        "true",
        "[1]",
        "\"NaN\""
      })
  void anAbsurdSlotIsRefusedAtOnce(String slot) {
    assertThatThrownBy(() -> MessageReader.tick(("{\"slot\": " + slot + "}").getBytes(UTF_8)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("slot must be a whole number");
  }

  @Property(tries = 5000, seed = "3")
  void damageIsRefusedAndNeverCrashes(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    byte[] whole =
        "{\"slot\":12,\"source\":\"a\\u00e9\",\"delivered\":true,\"polled\":1e1,\"id\":\"b\",\"cost\":{\"markov\":{\"q\":0.1}}}"
            .getBytes(UTF_8);
    byte[] bytes =
        Arrays.copyOf(
            whole, random.nextInt(5) == 0 ? 1 + random.nextInt(whole.length) : whole.length);
    bytes[random.nextInt(bytes.length)] =
        random.nextBoolean() ? (byte) random.nextInt() : whole[random.nextInt(whole.length)];
    RawMessage message =
        new RawMessage(
            new MessageOrigin(Topic.INPUTS.get(random.nextInt(3)).suffix(), 0, 0, 0), bytes);
    try {
      ParsedMessage parsed = ParsedMessage.decode(message, FleetSettings.DEFAULTS);
      ByteWriter out = new ByteWriter();
      parsed.write(out);
      assertThat(ParsedMessage.read(new ByteReader(out.toBytes()))).isEqualTo(parsed);
    } catch (BadInputException refusal) {
      assertThat(refusal.reason()).doesNotContain("\n");
    }
  }
}
