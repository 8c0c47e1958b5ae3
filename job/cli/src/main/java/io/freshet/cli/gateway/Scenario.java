package io.freshet.cli.gateway;

import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.Playback;
import io.freshet.analysis.simulation.PlayedFleet;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * A fleet to play, simulated or recorded.
 *
 * @param playbacks makes a fresh playback for the sources of a cell
 * @param delay how many slots an outcome takes to reach the gateway
 */
public record Scenario(
    Fleet fleet, Function<List<Source>, Playback> playbacks, long slots, int delay) {
  /** Each cell, ready to start with the tick that {@code firstTick} gives for its name. */
  public List<PlayedCell> cells(Function<String, Tick> firstTick) {
    return fleet.cells().entrySet().stream()
        .map(
            cell ->
                new PlayedCell(
                    playbacks.apply(cell.getValue().sources()),
                    delay,
                    firstTick.apply(cell.getKey())))
        .toList();
  }

  /** The result of a policy on the same link outcomes, with no Kafka or Flink in between. */
  public RunResult simulate(String policy) {
    List<SourceResult> sources = new ArrayList<>();
    fleet
        .cells()
        .forEach(
            (name, cell) ->
                sources.addAll(
                    Simulation.run(
                        new PlayedFleet(playbacks.apply(cell.sources()), delay),
                        new LiveScheduler(name, fleet.settings().withPolicy(policy)),
                        slots,
                        Simulation.Observer.NONE)));
    return new RunResult(policy, slots, sources);
  }
}
