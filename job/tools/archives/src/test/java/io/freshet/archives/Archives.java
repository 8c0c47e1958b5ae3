package io.freshet.archives;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Locates and unpacks the distribution archives that the build has made. */
final class Archives {
  static final Path WHOLE = Path.of(System.getProperty("freshet.archive"));
  static final Path GATEWAY = Path.of(System.getProperty("freshet.gatewayArchive"));

  private Archives() {}

  /** Unpacks an archive into a new folder, and returns the folder. */
  static Path unpack(Path archive, Path folder) throws IOException, InterruptedException {
    List<String> untar = List.of("tar", "-xzf", archive.toString(), "--strip-components=1");
    assertThat(
            new ProcessBuilder(untar)
                .directory(Files.createDirectory(folder).toFile())
                .start()
                .waitFor())
        .isZero();
    return folder;
  }
}
