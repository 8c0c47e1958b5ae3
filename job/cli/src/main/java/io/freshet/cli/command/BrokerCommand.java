package io.freshet.cli.command;

import io.freshet.core.text.FlagRangeCheck;
import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.FolderLock;
import io.freshet.program.CommandLifetime;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code freshet broker}: runs a one-node Kafka on loopback. */
@Command(
    name = "broker",
    description = "Run a one-node Kafka on loopback, for trying things, until Ctrl-C.")
public final class BrokerCommand extends Subcommand implements Runnable {
  @Option(
      names = "--port",
      paramLabel = "N",
      defaultValue = "9092",
      description = "Default: ${DEFAULT-VALUE}; 0 takes any free port.")
  private int port;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Keep the topics here. Default: a temporary folder, deleted at the end.")
  private @Nullable Path folder;

  @Override
  public void run() {
    FlagRangeCheck.check("--port", port, 0, 65535);
    try (CommandLifetime lifetime = new CommandLifetime()) {
      Path data =
          folder != null
              ? lifetime.own(FolderLock.take("--dir", folder)).folder()
              : lifetime.scratchFolder();
      EmbeddedBroker broker = lifetime.own(EmbeddedBroker.start(data, port, Map.of()));
      out().printf("%s%n", broker.address()).flush();
      err().println("Kafka is ready at " + broker.address() + ". Ctrl-C stops it.");
      lifetime.awaitEnd(Duration.ofNanos(Long.MAX_VALUE));
    }
  }
}
