package io.freshet.cli.command;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.cli.output.JsonTrees;
import io.freshet.cli.output.Progress;
import io.freshet.cli.output.ResultJson;
import io.freshet.cli.play.SimulatedCell;
import io.freshet.cli.play.SimulatedFleetGateway;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.Tick;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.SlotLength;
import io.freshet.gateway.GatewayTopicSetup;
import io.freshet.gateway.JobKafkaClient;
import io.freshet.gateway.ResumePointFinder;
import io.freshet.gateway.TickConflictMonitor;
import io.freshet.gateway.command.GatewayOptions;
import io.freshet.gateway.transport.TransportOptions;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.program.CommandLifetime;
import io.freshet.program.TerminalTable;
import io.freshet.traces.TraceSettings;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code freshet gateway}: polls real devices, or plays simulated or recorded ones. */
@Command(
    name = "gateway",
    description = "Be the fleet's side: send ticks, act on commands, and report receipts.")
public final class GatewayCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Mixin private GatewayOptions options;

  @Option(
      names = "--simulate",
      description = "Play independent links that deliver with each source's p.")
  private boolean simulate;

  @Mixin private ScenarioOptions scenarioOptions;

  @Override
  public void run() {
    boolean real = options.transports().anyMatch(TransportOptions::isChosen);
    if (Stream.of(simulate, scenarioOptions.hasTrace(), real).filter(on -> on).count() != 1) {
      throw new BadInputException(
          "choose one of --simulate, --trace FILE and " + options.transportUsage());
    }
    // --slot-length and --slots are declared in ScenarioOptions, and apply to real devices too.
    Duration slotLength = spec.findOption("--slot-length").getValue();
    if (TraceSettings.AUTO.equals(slotLength)) {
      throw new BadInputException(
          "a gateway's --slot-length must agree with the job's fleet, and cannot be auto; replay"
              + " shows what auto comes to");
    }
    if (real) {
      options.pollDevices(slotLength, spec.findOption("--slots").getValue());
    } else {
      int tickBudget = options.tickBudget();
      play(scenarioOptions.load(options.fleet(slotLength), Limits.SLOT), tickBudget);
    }
  }

  private void play(Scenario scenario, int tickBudget) {
    KafkaAccess kafka = options.kafka();
    Set<String> names = scenario.fleet().cells().keySet();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      KafkaStartupRetry retry = options.kafkaRetry(lifetime);
      boolean readsRejects = retry.until(kafka, GatewayTopicSetup::prepare);
      Map<String, Tick> first =
          retry.until(kafka, access -> ResumePointFinder.nextTicks(access, names));
      TickConflictMonitor monitor =
          lifetime.own(new TickConflictMonitor(kafka, names, readsRejects));
      JobKafkaClient client = lifetime.own(new JobKafkaClient(kafka, monitor.gatewayId()));
      List<SimulatedCell> cells =
          SimulatedCell.of(scenario, cell -> requireNonNull(first.get(cell)));
      PrintWriter err = spec.commandLine().getErr();
      long firstSlot = first.values().stream().mapToLong(Tick::slot).min().orElse(0);
      options.announce("Playing", scenario.fleet(), firstSlot);
      try (Progress progress = new Progress(err, "Playing", scenario.slots())) {
        boolean hasEnd = scenario.slots() < Limits.SLOT;
        Runnable showProgress = hasEnd ? () -> progress.update(cells.get(0).played()) : () -> {};
        new SimulatedFleetGateway(client, cells, tickBudget)
            .run(
                scenario.slots(),
                options.pace(),
                new SimulatedGatewayWatcher(monitor, lifetime, err, showProgress));
      }
      print(SimulatedCell.resultOf("live", cells), scenario.fleet().settings().slotLength());
    }
  }

  private void print(RunResult result, SlotLength slotLength) {
    PrintWriter out = spec.commandLine().getOut();
    if (options.asJson()) {
      ObjectNode json = JsonTrees.object().put("slots", result.slots());
      json.putArray("policies").add(ResultJson.of(result, false));
      JsonTrees.print(out, json);
    } else {
      new TerminalTable(0, "slots", "mean cost", "mean age", "polls", "delivered")
          .row(
              result.slots(),
              result.meanCost(),
              slotLength.cell(result.meanAge()),
              result.polls(),
              result.delivered())
          .print(out);
    }
    out.flush();
  }
}
