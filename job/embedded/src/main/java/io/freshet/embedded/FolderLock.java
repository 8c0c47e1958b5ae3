package io.freshet.embedded;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** A file lock that keeps other processes out of a folder. It is released even after a crash. */
public record FolderLock(Path folder, FileChannel file) implements AutoCloseable {
  /** Locks the folder, creating it if needed. Error messages name the option {@code flag}. */
  public static FolderLock take(String flag, Path folder) {
    String place = flag + " " + UserText.quoted(folder.toString());
    try {
      Path lockFile = Files.createDirectories(folder).resolve("freshet.lock");
      FileChannel file =
          FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (file.tryLock() == null) {
        file.close();
        throw new BadInputException(
                "another Freshet is using it; stop that one, or choose another folder")
            .at(place);
      }
      return new FolderLock(folder, file);
    } catch (IOException e) {
      throw new BadInputException("it is no folder that can be written to; choose another", e)
          .at(place);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
