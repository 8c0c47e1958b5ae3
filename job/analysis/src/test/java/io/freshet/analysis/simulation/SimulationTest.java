package io.freshet.analysis.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Metrics;
import io.freshet.traces.playback.LinkPlayback;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulationTest {
  private static final long SLOTS = 20_000;
  private static final List<Source> SOURCES =
      FleetReader.read(
              "sources: [{id: a, minInterval: 300, size: 7}, {id: b, count: 3, minInterval: 90,"
                  + " cost: x^2}]")
          .sources();

  /** All sources are absent for the middle half of the run, and links fail shortly before that. */
  private static final class Night implements LinkPlayback {
    private long now;

    @Override
    public List<Source> sources() {
      return SOURCES;
    }

    @Override
    public long poll(int source, long slot) {
      return (slot > 1000 && slot < 4500) || (slot + source) % 3 == 0 ? MISS : slot;
    }

    @Override
    public void presence(long slot, Presence presence) {
      now = slot;
      for (int source = 0; source < SOURCES.size(); source++) {
        if (slot == 0 || slot == 3 * SLOTS / 4) {
          presence.join(source);
        } else if (slot == SLOTS / 4) {
          presence.leave(source);
        }
      }
    }

    @Override
    public long nextChangeOfPresence() {
      return now < SLOTS / 4 ? SLOTS / 4 : now < 3 * SLOTS / 4 ? 3 * SLOTS / 4 : Long.MAX_VALUE;
    }
  }

  private record Run(List<SourceResult> results, Metrics.Health health, List<Command> commands) {
    List<Command> withPolls() {
      return commands.stream().filter(command -> !command.polls().isEmpty()).toList();
    }
  }

  private static Run play(String policy, int delay, boolean skips) {
    FleetSettings settings = FleetSettings.DEFAULTS.withPolicy(policy);
    Scheduler scheduler =
        policy.equals("random")
            ? new RandomScheduler(Source.DEFAULT_CELL, settings, 1)
            : new CellSchedulerAdapter(Source.DEFAULT_CELL, settings);
    List<Command> commands = new ArrayList<>();
    Simulation.Observer observer =
        new Simulation.Observer() {
          @Override
          public void onSlot(Command command, SourceStatistics statistics) {
            commands.add(command);
          }

          @Override
          public long nextWanted(long slot) {
            return skips ? Long.MAX_VALUE : slot + 1;
          }
        };
    List<SourceResult> results =
        Simulation.run(new SimulatedFleet(new Night(), delay), scheduler, SLOTS, observer);
    return new Run(results, scheduler.health(), commands);
  }

  @ParameterizedTest
  @CsvSource({"adaptive, 0", "adaptive, 11", "max-weight, 2", "random, 0", "random, 11"})
  void skippingIdleSlotsChangesNothing(String policy, int delay) {
    Run all = play(policy, delay, false);
    Run skipping = play(policy, delay, true);

    assertThat(skipping.withPolls()).isNotEmpty().isEqualTo(all.withPolls());
    assertThat(skipping.results).isEqualTo(all.results);
    assertThat(skipping.health).isEqualTo(all.health);
    assertThat(skipping.commands).hasSizeLessThan(all.commands.size() / 4);
  }
}
