package io.freshet.core.sequence;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The job learns what was polled from its own commands, which return through Kafka. */
class CommandsComeBackTest {
  private static final String CELL = Source.DEFAULT_CELL;
  private static final String FLEET =
      "{policy: whittle, sources: [{id: a, cost: 9x}, {id: b, cost: 3x}, {id: c}]}";

  private final Pipeline job = new Pipeline(FLEET);

  @BeforeEach
  void holdCommandsBack() {
    job.echoes = false;
  }

  private static Tick tick(long slot) {
    return Tick.of(CELL, slot, 0);
  }

  private List<String> polled() {
    return job.commands.stream()
        .flatMap(command -> command.polls().stream())
        .map(Command.Poll::source)
        .toList();
  }

  @Test
  void aTickWaitsForTheLastCommandAlsoOverARestoreAndWithNoReceiptsField() {
    job.send(tick(0), Tick.of(CELL, 1, Tick.UNSAID));
    job.restart(FleetReader.read(FLEET));
    job.waitMillis(4999);
    assertThat(polled()).containsExactly("a");
    job.readCommand();
    assertThat(polled()).as("a is in flight").containsExactly("a", "b");
  }

  @Test
  void anIgnoredCommandIsNeitherAwaitedNorInFlight() {
    job.send(tick(0), tick(1).asIgnored());
    job.readCommand();
    job.send(tick(2).asIgnored().withMetrics());
    assertThat(polled()).containsExactly("a", "a", "a");
    assertThat(job.metrics.get(0).total().polls()).isEqualTo(1);
  }

  @Test
  void aCommandThatNeverComesIsTakenAsIgnoredAndTheNextOnesCountAgain() {
    job.send(tick(0), tick(1), tick(2).withMetrics());
    job.commandsTopic.clear();
    job.waitMillis(5000);
    assertThat(polled()).containsExactly("a", "a");
    job.readCommand();
    assertThat(polled()).containsExactly("a", "a", "b");
    assertThat(job.metrics.get(0).graceTimeouts()).isEqualTo(1);
  }

  @Test
  void theFirstCommandForASlotCountsEvenIfThisRunDecidesOtherwise() {
    job.send(EchoedCommand.of(CELL, 0, List.of("b")), tick(0));
    job.readCommand();
    job.send(tick(1).withBudget(3));
    assertThat(polled()).as("b is in flight, and a is not").containsExactly("a", "a", "c");
  }

  @Test
  void aCellThatStartsAgainDoesNotTakeItsOldCommands() {
    job.send(tick(0), tick(1).asIgnored(), SourceChange.removeCell(SourceChange.NEXT, CELL));
    job.waitMillis(5000);
    job.readCommand();
    job.send(
        SourceChange.put(SourceChange.NEXT, Source.of("a", Cost.AGE, 1)),
        SourceChange.put(SourceChange.NEXT, Source.of("z", CostReader.parse("2x"), 1)),
        tick(0),
        tick(1),
        tick(2));
    // The old command of slot 0 came before the new tick, and that of slot 1 comes after.
    job.commandsTopic.add(job.commandsTopic.remove());
    job.readCommand();
    job.readCommand();
    assertThat(polled()).containsExactly("a", "a", "z", "a");
    job.readCommand();
    assertThat(job.last()).isEqualTo(new Command(CELL, 2, List.of()));
  }

  @Test
  void aCommandFromBeforeTheLastTickGivesWayToALaterOne() {
    job.send(EchoedCommand.of(CELL, 1, List.of("c")));
    job.waitMillis(10);
    job.send(
        tick(0),
        EchoedCommand.of(CELL, 1, List.of("b")),
        tick(1).asIgnored(),
        tick(2).withBudget(3));
    assertThat(job.last().polls()).extracting(Command.Poll::source).containsExactly("a", "c");
  }

  @Test
  void commandsLeaveNoStateBehind() {
    job.echoes = true;
    job.send(tick(0), tick(1));
    for (int slot = 2; slot < 300; slot++) {
      job.send(tick(slot));
    }
    int before = job.checkpoint();
    job.commands.subList(0, 300).forEach(command -> job.send(EchoedCommand.of(command)));
    assertThat(job.checkpoint()).isEqualTo(before);
  }
}
