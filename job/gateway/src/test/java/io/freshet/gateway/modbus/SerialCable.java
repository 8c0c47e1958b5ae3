package io.freshet.gateway.modbus;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A pseudo-terminal that socat joins to some other end. Closing it is as unplugging an adapter. */
final class SerialCable implements AutoCloseable {
  private final Process socat;

  SerialCable(Path port, String otherEnd) throws IOException {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/socat")), "needs socat");
    socat = new ProcessBuilder("/usr/bin/socat", ptyAt(port), otherEnd).start();
    await().until(() -> Files.exists(port));
  }

  static String ptyAt(Path link) {
    return "pty,raw,echo=0,link=" + link;
  }

  @Override
  public void close() {
    socat.destroy();
    socat.onExit().join();
  }
}
