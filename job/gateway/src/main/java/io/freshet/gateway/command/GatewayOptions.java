package io.freshet.gateway.command;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.Tick;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import io.freshet.gateway.Gateway;
import io.freshet.gateway.clock.ClockSettings;
import io.freshet.gateway.clock.GatewayTotals;
import io.freshet.gateway.clock.SlotTiming;
import io.freshet.gateway.modbus.ModbusOptions;
import io.freshet.gateway.mqtt.MqttOptions;
import io.freshet.gateway.transport.TransportOptions;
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
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The arguments of {@code freshet gateway}, from which it can run a {@link Gateway}. */
public final class GatewayOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Spec(Spec.Target.SELF)
  private CommandSpec ownSpec;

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

  @Option(
      names = "--payload-topic",
      paramLabel = "NAME",
      description = "The Kafka topic for the answers' payloads. Default: PREFIX.payloads.")
  private @Nullable String payloadTopic;

  @Mixin private TimingOptions timingOptions;

  // One mixin field per way of reaching devices. transports() finds them by their type.
  @Mixin MqttOptions mqtt;
  @Mixin ModbusOptions modbus;

  /** Reads the fleet file. Throws if --slot-length differs from the file's, which the job uses. */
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

  public KafkaStartupRetry kafkaRetry(CommandLifetime lifetime) {
    return new KafkaStartupRetry(kafkaWait, lifetime::isEnding);
  }

  public Duration pace() {
    return pace == null ? Duration.ZERO : pace;
  }

  /** The budget to put in ticks, or {@link Tick#UNSAID} to let the job use the fleet's. */
  public int tickBudget() {
    return budget == null
        ? Tick.UNSAID
        : (int) FlagRangeCheck.check("--budget", budget, 0, Limits.BUDGET);
  }

  public boolean asJson() {
    return asJson;
  }

  /** The flags of every registered transport, whether chosen or not. */
  public Stream<TransportOptions> transports() {
    return ownSpec.mixins().values().stream()
        .map(CommandSpec::userObject)
        .filter(TransportOptions.class::isInstance)
        .map(TransportOptions.class::cast);
  }

  /** The flags that choose a transport, for error messages. */
  public String transportUsage() {
    return transports().map(TransportOptions::usage).collect(Collectors.joining(" or "));
  }

  /** Runs a gateway to real devices until its slots end or Ctrl-C, and prints its totals. */
  public void pollDevices(@Nullable Duration slotLength, @Nullable Long slots) {
    List<TransportOptions> chosen = transports().filter(TransportOptions::isChosen).toList();
    if (chosen.size() != 1) {
      throw new BadInputException("say how to reach the devices, with " + transportUsage());
    }
    int tickBudget = tickBudget();
    Fleet fleet = fleet(slotLength);
    long count =
        slots == null ? Limits.SLOT : FlagRangeCheck.check("--slots", slots, 1, Limits.SLOT);
    SlotTiming timing = timingOptions.timing(fleet.settings().slotLength(), slotLength, pace);
    ClockSettings settings = new ClockSettings(fleet.settings(), timing, tickBudget, count);
    Gateway gateway = new Gateway(fleet, settings, chosen.get(0), HeapAllowance.WHOLE_PROCESS);
    KafkaAccess access = kafka();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      LongConsumer onStart = slot -> announce("Polling", fleet, slot);
      print(gateway.run(access, payloadTopic(access), kafkaRetry(lifetime), onStart));
    }
  }

  private String payloadTopic(KafkaAccess access) {
    String name = requireNonNullElse(payloadTopic, access.prefix() + ".payloads");
    if (!name.matches("[A-Za-z0-9._-]{1,249}") || access.isOwnTopic(name)) {
      throw new BadInputException(
          "--payload-topic cannot be "
              + UserText.quoted(name)
              + "; use letters, digits, '.', '_' and '-', and none of the job's topics");
    }
    return name;
  }

  public void announce(String doing, Fleet fleet, long slot) {
    String sources = NumberText.count(fleet.size(), "source");
    PrintWriter err = spec.commandLine().getErr();
    err.printf("%s %s from slot %s. Ctrl-C stops it.%n", doing, sources, slot).flush();
  }

  private void print(GatewayTotals totals) {
    PrintWriter out = spec.commandLine().getOut();
    if (asJson) {
      JsonPrinter.print(out, json -> new ObjectMapper().writeValue(json, totals));
    } else {
      new TerminalTable(0, "slots", "polls", "delivered", "fallback slots")
          .row(totals.slots(), totals.polls(), totals.delivered(), totals.fallbackSlots())
          .print(out);
    }
    out.flush();
  }
}
