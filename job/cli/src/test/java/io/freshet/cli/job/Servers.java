package io.freshet.cli.job;

import io.freshet.cli.embedded.EmbeddedBroker;
import io.freshet.cli.embedded.EmbeddedFlink;
import io.freshet.cli.embedded.Lifetime;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One real broker and one Flink cluster for all tests of the job. They stop after the last. */
final class Servers implements BeforeAllCallback {
  static EmbeddedBroker broker;
  static EmbeddedFlink flink;
  static Path scratch;

  @Override
  public void beforeAll(ExtensionContext context) {
    context
        .getRoot()
        .getStore(ExtensionContext.Namespace.GLOBAL)
        .getOrComputeIfAbsent(Servers.class, key -> start());
  }

  private static Lifetime start() {
    Lifetime lifetime = new Lifetime();
    scratch = lifetime.scratchFolder();
    broker = lifetime.own(EmbeddedBroker.start(scratch, EmbeddedBroker.ANY_PORT, Map.of()));
    flink = lifetime.own(EmbeddedFlink.start(scratch, 8, Map.of()));
    return lifetime;
  }
}
