package io.freshet.bench.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.state.PageStore;
import io.freshet.core.state.PagedState;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.ObjectFields;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The conditions that must hold at the end of every {@link PipelineFaultSimulation}. */
enum PipelineInvariant {
  ONE_COMMAND_FOR_EACH_TICK {
    @Override
    Optional<String> check(PipelineFaultSimulation run) {
      List<RawMessage> rejects = run.kafka.all(Topic.REJECTS);
      if (!rejects.isEmpty()) {
        return Optional.of("rejected: " + textOf(rejects.get(0)));
      }
      for (SimulatedGateway gateway : run.gateways) {
        Set<Long> slots = commandsOf(run, gateway).keySet();
        if (!slots.equals(gateway.ticks.stream().map(Tick::slot).collect(Collectors.toSet()))) {
          return Optional.of(
              "cell %s has commands for %s slots, and %s ticks"
                  .formatted(gateway.cell, slots.size(), gateway.ticks.size()));
        }
      }
      return Optional.empty();
    }
  },

  REPEATS_ARE_IDENTICAL {
    @Override
    Optional<String> check(PipelineFaultSimulation run) {
      Map<String, String> first = new HashMap<>();
      for (Topic topic : List.of(Topic.COMMANDS, Topic.METRICS)) {
        for (RawMessage message : run.kafka.all(topic)) {
          ObjectFields fields = fieldsOf(message);
          String text = textOf(message);
          String before =
              first.putIfAbsent(
                  topic + " " + fields.text("slot") + " " + fields.text("cell"), text);
          if (before != null && !before.equals(text)) {
            return Optional.of(before + " came again as " + text);
          }
        }
      }
      return Optional.empty();
    }
  },

  TOTALS_EQUAL_A_RECOUNT {
    @Override
    Optional<String> check(PipelineFaultSimulation run) {
      for (SimulatedGateway gateway : run.gateways) {
        String slot = Long.toString(gateway.ticks.get(gateway.ticks.size() - 1).slot());
        ObjectFields reported =
            run.kafka.all(Topic.METRICS).stream()
                .map(PipelineInvariant::fieldsOf)
                .filter(
                    metrics ->
                        metrics.text("cell").equals(gateway.cell)
                            && metrics.text("slot").equals(slot))
                .findFirst()
                .orElseThrow();
        Fleet cell = requireNonNull(run.fleet.cells().get(gateway.cell));
        Map<String, Double> expected = ExpectedTotals.of(cell, gateway, commandsOf(run, gateway));
        for (Map.Entry<String, Double> total : expected.entrySet()) {
          double actual = reported.get(total.getKey()).number(total.getKey());
          if (Math.abs(actual - total.getValue()) > 1e-9 * total.getValue()) {
            return Optional.of(
                "cell %s reports %s %s, and it comes to %s"
                    .formatted(gateway.cell, total.getKey(), actual, total.getValue()));
          }
        }
      }
      return Optional.empty();
    }
  },

  /**
   * The simulation ends by removing its cells. After that, the only state allowed is each
   * sequencer's short header, and the id and a hash of each source in the fleet file.
   */
  STATE_DRAINS {
    @Override
    Optional<String> check(PipelineFaultSimulation run) {
      Stream<String> stored =
          run.job.savedPages().entrySet().stream()
              .filter(
                  entry ->
                      entry.getKey().shard() >= 0
                          || requireNonNull(entry.getValue().get(PagedState.HEADER)).length > 160
                          || entry.getValue().size()
                              > 1 + 2 * pagesForIdsOf(run, entry.getKey().cell()))
              .map(
                  entry ->
                      entry.getKey()
                          + " still has pages of "
                          + entry.getValue().values().stream().map(page -> page.length).toList()
                          + " bytes");
      Stream<String> held =
          run.job.sequencers.entrySet().stream()
              .filter(
                  entry ->
                      entry.getValue().footprint(HeapUse.MESSAGES)
                              + entry.getValue().footprint(HeapUse.COMMANDS)
                          > 0)
              .map(entry -> "cell " + entry.getKey() + " still holds messages");
      return Stream.concat(stored, held)
          .findFirst()
          .or(
              () ->
                  run.job.hasOpenWindows()
                      ? Optional.of("a window is still open")
                      : Optional.empty());
    }
  };

  /** Describes a violation, or returns empty if the invariant holds. */
  abstract Optional<String> check(PipelineFaultSimulation run);

  private static int pagesForIdsOf(PipelineFaultSimulation run, String cell) {
    return 1 + requireNonNull(run.fleet.cells().get(cell)).size() / PageStore.ROWS;
  }

  /** The cell's commands by slot, ignoring repeats. */
  private static Map<Long, Command> commandsOf(
      PipelineFaultSimulation run, SimulatedGateway gateway) {
    return run.kafka.all(Topic.COMMANDS).stream()
        .map(message -> MessageReader.command(message.value()))
        .filter(command -> command.cell().equals(gateway.cell))
        .collect(Collectors.toMap(Command::slot, command -> command, (first, repeat) -> first));
  }

  private static ObjectFields fieldsOf(RawMessage message) {
    return ObjectFields.of(DocumentParser.json(message.value()), "a message");
  }

  private static String textOf(RawMessage message) {
    return new String(message.value(), UTF_8);
  }
}
