package io.freshet.bench.bus;

import com.digitalpetri.modbus.client.ModbusTcpClient;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.tcp.client.NettyTcpClientTransport;
import io.freshet.bench.ResultPrinter;
import io.freshet.bench.loop.KafkaFlinkTestbed;
import io.freshet.bench.policy.TunedPoller;
import io.freshet.cli.command.GatewayCommand;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.Durations;
import io.freshet.core.text.NumberText;
import io.freshet.embedded.RunningJob;
import io.freshet.kafka.KafkaAccess;
import io.freshet.program.CommandLifetime;
import io.freshet.program.TerminalTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Polls two copies of one {@link LiveBus} at the same time. Freshet has the one, through Kafka and
 * Flink, and is told only the costs. The other has a {@link TunedPoller}, which is told the sizes
 * too, and runs with the settings that a simulation of this very bus has found best.
 */
@Command(
    name = "bus",
    description = "A live noisy Modbus line, against a tuned fixed-period poller.")
public final class BusBenchmark implements Callable<Integer> {
  @Option(names = "--seconds", defaultValue = "300", description = "Default: ${DEFAULT-VALUE}.")
  private int seconds;

  @Option(
      names = "--buses",
      defaultValue = "4",
      description = "How many different buses run side by side. Default: ${DEFAULT-VALUE}.")
  private int buses;

  private record Trial(NoisyBus bus, TunedPoller rival, LiveBus ofFreshet, LiveBus ofRival) {}

  @Override
  public Integer call() throws IOException {
    // The misses are part of the plan, and their warnings would bury the result.
    Configurator.setLevel("io.freshet.gateway.device", Level.ERROR);
    int slots = (int) Duration.ofSeconds(seconds).dividedBy(NoisyBus.SLOT);
    try (CommandLifetime lifetime = new CommandLifetime()) {
      List<Trial> trials = new ArrayList<>();
      for (int seed = 1; seed <= buses; seed++) {
        NoisyBus bus = NoisyBus.draw(seed, slots);
        trials.add(
            new Trial(
                bus,
                bestRival(bus, slots),
                lifetime.own(new LiveBus(bus)),
                lifetime.own(new LiveBus(bus))));
      }
      List<CompletableFuture<Void>> rivals =
          trials.stream()
              .map(
                  trial ->
                      CompletableFuture.runAsync(
                          () -> runRival(trial, slots), task -> new Thread(task, "rival").start()))
              .toList();
      runFreshet(trials, lifetime.scratchFolder().resolve("fleet.yaml"));
      rivals.forEach(CompletableFuture::join);
      print(trials, slots);
    }
    return 0;
  }

  private static TunedPoller bestRival(NoisyBus bus, int slots) {
    return Collections.min(
        TunedPoller.busSettings(),
        Comparator.comparingDouble(poller -> simulatedCost(poller, bus, slots)));
  }

  private static double simulatedCost(TunedPoller poller, NoisyBus bus, int slots) {
    double[] costs = poller.meanCosts(bus.playback(), slots);
    return bus.living().mapToDouble(unit -> costs[unit]).sum();
  }

  private static void runRival(Trial trial, int slots) {
    ModbusTcpClient client =
        ModbusTcpClient.create(
            NettyTcpClientTransport.create(
                config -> config.setHostname("127.0.0.1").setPort(trial.ofRival.port())),
            config -> config.setRequestTimeout(NoisyBus.TIMEOUT));
    TunedPoller.Line line =
        new TunedPoller.Line() {
          @Override
          public long slot() {
            return trial.ofRival.slot();
          }

          @Override
          public boolean poll(int unit) {
            return client
                .readHoldingRegistersAsync(unit + 1, new ReadHoldingRegistersRequest(0, 1))
                .handle((answer, failure) -> failure == null)
                .toCompletableFuture()
                .join();
          }
        };
    client.connectAsync().toCompletableFuture().join();
    trial.rival.run(trial.bus.units(), line, slots);
    client.disconnectAsync().toCompletableFuture().join();
  }

  /** Runs the job, and {@code freshet gateway} with a cell for each bus. */
  private void runFreshet(List<Trial> trials, Path fleetFile) throws IOException {
    StringBuilder fleet =
        new StringBuilder(
            """
            slotLength: 100ms
            budget: 10
            pollTimeout: 4s
            devices: {unit: {modbus: {values: {v: {at: 0}}}}}
            sources:
            """);
    List<String> args = new ArrayList<>(List.of(fleetFile.toString()));
    for (int cell = 0; cell < trials.size(); cell++) {
      List<Source> units = trials.get(cell).bus.units();
      for (int unit = 0; unit < units.size(); unit++) {
        fleet.append(
            "- {cell: bus%s, id: %s, cost: %s, device: unit, address: %s}\n"
                .formatted(cell, units.get(unit).id(), units.get(unit).cost(), unit + 1));
      }
      args.add(
          "--modbus=bus%s=tcp://127.0.0.1:%s".formatted(cell, trials.get(cell).ofFreshet.port()));
    }
    Files.writeString(fleetFile, fleet);
    try (KafkaFlinkTestbed testbed = new KafkaFlinkTestbed()) {
      KafkaAccess kafka = testbed.newTopics();
      args.addAll(
          List.of(
              "--kafka=" + kafka.servers(),
              "--prefix=" + kafka.prefix(),
              "--answer-timeout=" + Durations.exact(NoisyBus.TIMEOUT),
              "--slots=" + 10 * (seconds + 1)));
      try (RunningJob job = testbed.start(FleetReader.read(fleet.toString()), kafka)) {
        CommandLine gateway =
            new CommandLine(new GatewayCommand())
                .registerConverter(Duration.class, Durations::parse);
        if (gateway.execute(args.toArray(String[]::new)) != 0) {
          throw new IllegalStateException("the gateway has failed");
        }
        job.checkHealth();
      }
    }
  }

  private static void print(List<Trial> trials, int slots) {
    TerminalTable table =
        new TerminalTable(
            1,
            "the rival's retries, offline after, slowdown",
            "Freshet",
            "rival",
            "ratio",
            "rival, simulated",
            "answers: Freshet",
            "rival ");
    double product = 1;
    for (Trial trial : trials) {
      double own = trial.ofFreshet.meanCost(slots);
      double rival = trial.ofRival.meanCost(slots);
      product *= own / rival;
      table.row(
          "%s, %s, %s"
              .formatted(trial.rival.retries(), trial.rival.offlineAfter(), trial.rival.slowdown()),
          own,
          rival,
          ResultPrinter.ratio(own / rival),
          simulatedCost(trial.rival, trial.bus, slots),
          NumberText.percent(trial.ofFreshet.answeredShare(slots)),
          NumberText.percent(trial.ofRival.answeredShare(slots)));
    }
    table.row(
        "geometric mean", "", "", ResultPrinter.ratio(Math.pow(product, 1.0 / trials.size())));
    ResultPrinter.print("Mean cost of the living units, with ages in steps of 10 ms", table);
  }
}
