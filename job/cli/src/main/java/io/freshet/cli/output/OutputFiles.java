package io.freshet.cli.output;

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
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks and creates the output files that a user names, with plain error messages. */
public final class OutputFiles {
  private OutputFiles() {}

  /** Refuses an output file that is unwritable, or is also an input or another output. */
  public static void checkWritable(List<Path> inputs, @Nullable Path... outputs) {
    List<Path> taken = new ArrayList<>(inputs);
    for (Path output : outputs) {
      if (output != null) {
        checkOne(output, taken);
        taken.add(output);
      }
    }
  }

  private static void checkOne(Path file, List<Path> inUse) {
    Path folder = file.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(file)) {
      throw refusal(file, "it is a folder; name a file");
    }
    if (!Files.isDirectory(folder)) {
      throw refusal(file, "its folder does not exist");
    }
    if (!Files.isWritable(Files.exists(file) ? file : folder)) {
      throw refusal(file, "permission denied");
    }
    if (inUse.stream().anyMatch(other -> isSame(file, other))) {
      throw refusal(file, "this command already reads or writes it; choose another name");
    }
  }

  private static boolean isSame(Path a, Path b) {
    try {
      return Files.isSameFile(a, b);
    } catch (IOException e) {
      // One of the files does not exist yet, so compare the paths instead.
      return a.toAbsolutePath().normalize().equals(b.toAbsolutePath().normalize());
    }
  }

  private static BadInputException refusal(Path file, String cause) {
    return new BadInputException("cannot write " + UserText.quoted(file.toString()) + ": " + cause);
  }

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
