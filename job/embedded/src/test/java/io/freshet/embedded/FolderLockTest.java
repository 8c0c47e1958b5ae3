package io.freshet.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderLockTest {
  @TempDir Path folder;

  @Test
  void createsTheFolderAndHoldsItUntilClosed() throws IOException {
    Path state = folder.resolve("new/state");
    try (FolderLock lock = FolderLock.take("--state", state)) {
      assertThat(lock.folder()).isDirectory();
      // Within one process, Java reports a lock that is already held with this exception.
      assertThatThrownBy(() -> FolderLock.take("--state", state))
          .isInstanceOf(OverlappingFileLockException.class);
    }
    FolderLock.take("--state", state).close();
  }

  @Test
  void namesTheOptionWhoseValueIsAFile() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThatThrownBy(() -> FolderLock.take("--dir", file))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("--dir", "no folder");
  }
}
