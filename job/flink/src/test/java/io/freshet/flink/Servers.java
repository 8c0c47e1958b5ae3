package io.freshet.flink;

import io.freshet.embedded.EmbeddedBroker;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.program.CommandLifetime;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One real broker and one Flink cluster for all tests of the job. They stop after the last. */
public final class Servers implements BeforeAllCallback {
  public static EmbeddedBroker broker;
  public static EmbeddedFlink flink;
  public static Path scratch;

  @Override
  public void beforeAll(ExtensionContext context) {
    context
        .getRoot()
        .getStore(ExtensionContext.Namespace.GLOBAL)
        .getOrComputeIfAbsent(Servers.class, key -> start());
  }

  private static CommandLifetime start() {
    CommandLifetime lifetime = new CommandLifetime();
    scratch = lifetime.scratchFolder();
    broker = lifetime.own(EmbeddedBroker.start(scratch, EmbeddedBroker.ANY_PORT, Map.of()));
    flink =
        lifetime.own(
            EmbeddedFlink.start(scratch, 8, Map.of("metrics.fetcher.update-interval", "200 ms")));
    return lifetime;
  }
}
