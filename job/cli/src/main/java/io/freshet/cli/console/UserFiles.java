package io.freshet.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens the files that a user names, and says plainly why if it cannot. */
public final class UserFiles {
  private UserFiles() {}

  public static Writer create(Path file) {
    try {
      return Files.newBufferedWriter(file, UTF_8);
    } catch (IOException e) {
      String cause =
          e instanceof NoSuchFileException
              ? "its folder does not exist"
              : e instanceof AccessDeniedException
                  ? "permission denied"
                  : e instanceof FileSystemException refusal ? refusal.getReason() : e.getMessage();
      throw new BadInputException(
          "cannot write " + UserText.quoted(file.toString()) + ": " + cause, e);
    }
  }
}
