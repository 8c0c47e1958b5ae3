package io.freshet.gateway.command;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.Tick;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.FlagRange;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import io.freshet.gateway.clock.GatewayTotals;
import io.freshet.gateway.mqtt.MqttGateway;
import io.freshet.gateway.mqtt.MqttOptions;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.KafkaOptions;
import io.freshet.kafka.KafkaStartupRetry;
import io.freshet.program.CommandLifetime;
import io.freshet.program.FleetFile;
import io.freshet.program.JsonPrinter;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** What every kind of gateway is given, and the run of one that polls real devices. */
public final class GatewayOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Parameters(paramLabel = "FLEET", description = "The fleet file.")
  private Path fleetFile;

  @Mixin private KafkaOptions kafka;

  @Option(names = "--kafka-wait", paramLabel = "TIME", description = KafkaStartupRetry.HELP + ".")
  private Duration kafkaWait = KafkaStartupRetry.USUAL;

  @Option(
      names = "--pace",
      paramLabel = "TIME",
      description =
          "The shortest that a played or lock-step slot lasts. Default: 0; with --lock-step, the"
              + " fleet's slotLength.")
  private @Nullable Duration pace;

  @Option(names = "--budget", paramLabel = "M", description = "Put this budget in every tick.")
  private @Nullable Integer budget;

  @Option(names = "--json", description = "Print the closing figures as JSON.")
  private boolean asJson;

  @Mixin private MqttOptions mqtt;

  /** The job goes by the file, so a {@code --slot-length} must agree with it. */
  public Fleet fleet(@Nullable Duration slotLength) {
    Fleet fleet = FleetFile.read(fleetFile);
    SlotLength stated = fleet.settings().slotLength();
    if (stated.isStated() && slotLength != null && !slotLength.equals(stated.duration())) {
      throw new BadInputException(
          "--slot-length differs from the fleet file's slotLength of "
              + stated
              + ", by which the job counts; leave the flag out, or change the file for the job"
              + " too");
    }
    return fleet;
  }

  public KafkaAccess kafka() {
    return kafka.access();
  }

  public KafkaStartupRetry kafkaWait(CommandLifetime lifetime) {
    return new KafkaStartupRetry(kafkaWait, lifetime::isEnding);
  }

  public Duration pace() {
    return pace == null ? Duration.ZERO : pace;
  }

  /** The budget to put in ticks, or {@link Tick#UNSAID}. */
  public int tickBudget() {
    return budget == null
        ? Tick.UNSAID
        : (int) FlagRange.check("--budget", budget, 0, Limits.BUDGET);
  }

  public boolean asJson() {
    return asJson;
  }

  public boolean hasMqtt() {
    return mqtt.isGiven();
  }

  public void pollDevices(@Nullable Duration slotLength, @Nullable Long slots) {
    int tickBudget = tickBudget();
    Fleet fleet = fleet(slotLength);
    long length = slots == null ? Limits.SLOT : FlagRange.check("--slots", slots, 1, Limits.SLOT);
    MqttGateway gateway = new MqttGateway(fleet, mqtt, slotLength, pace, tickBudget, length);
    KafkaAccess access = kafka();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      print(gateway.run(access, kafkaWait(lifetime), slot -> announce("Polling", fleet, slot)));
    }
  }

  public void announce(String doing, Fleet fleet, long slot) {
    spec.commandLine()
        .getErr()
        .printf(
            Locale.ROOT,
            "%s %s from slot %d. Ctrl-C stops it.%n",
            doing,
            NumberText.count(fleet.size(), "source"),
            slot)
        .flush();
  }

  private void print(GatewayTotals totals) {
    PrintWriter out = spec.commandLine().getOut();
    if (asJson) {
      JsonPrinter.print(
          out,
          json -> {
            json.writeStartObject();
            json.writeNumberField("slots", totals.slots());
            json.writeNumberField("polls", totals.polls());
            json.writeNumberField("delivered", totals.delivered());
            json.writeNumberField("fallbackSlots", totals.fallbackSlots());
            json.writeEndObject();
          });
    } else {
      new TerminalTable(0, "slots", "polls", "delivered", "fallback slots")
          .row(totals.slots(), totals.polls(), totals.delivered(), totals.fallbackSlots())
          .print(out);
    }
    out.flush();
  }
}
