package io.freshet.gateway.command;

import io.freshet.program.CommandLineProgram;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The entry point of the gateway-only distribution, which has no Flink and two commands. */
@Command(
    name = "freshet",
    description =
        "Polls a site's devices as the Freshet job commands. The full archive has the job and the"
            + " other commands.",
    subcommands = {GatewayMain.PollDevices.class, StatusCommand.class, HelpCommand.class})
public final class GatewayMain extends CommandLineProgram {
  GatewayMain() {}

  public static void main(String[] args) {
    new GatewayMain().runAndExit(args);
  }

  /** {@code freshet gateway}, for real devices only. */
  @Command(
      name = "gateway",
      description =
          "Poll devices over MQTT or Modbus: send ticks, act on commands, and report receipts.")
  static final class PollDevices implements Runnable {
    @Mixin private GatewayOptions options;

    @Option(
        names = "--slot-length",
        paramLabel = "TIME",
        description = "How long a slot lasts. Default: the fleet's slotLength, or else 1s.")
    private @Nullable Duration slotLength;

    @Option(names = "--slots", paramLabel = "N", description = "End after so many slots.")
    private @Nullable Long slots;

    @Override
    public void run() {
      options.pollDevices(slotLength, slots);
    }
  }
}
