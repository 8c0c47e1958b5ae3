package io.freshet.program;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UnicodeText;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a fleet file from disk. */
public final class FleetFile {
  private static final Logger LOG = LoggerFactory.getLogger(FleetFile.class);
  private static final long MAX_BYTES = 1L << 30;

  private FleetFile() {}

  public static Fleet read(Path file) {
    return read(file, SlotLength.UNSTATED);
  }

  /** Reads a fleet. A stated {@code slotLength} replaces the file's own in converting durations. */
  public static Fleet read(Path file, SlotLength slotLength) {
    try {
      if (Files.isDirectory(file)) {
        throw new BadInputException("it is a folder; name a YAML, JSON or CSV file");
      }
      if (Files.size(file) > MAX_BYTES) {
        throw new BadInputException(
            "it is larger than 1 GiB; use count for sources that are alike");
      }
      String text = textOf(file);
      Optional<CsvFleetReader> table = CsvFleetReader.in(text);
      if (table.isEmpty() && nameOf(file).matches("(?i).*\\.[ct]sv") && !text.contains("sources")) {
        throw new BadInputException(
            "a list of sources needs a header with a column called id, as in id,cost,p");
      }
      return table
          .map(list -> list.read(slotLength))
          .orElseGet(() -> FleetReader.read(text, slotLength));
    } catch (NoSuchFileException e) {
      throw new BadInputException("no such file; check the path", e).at(nameOf(file));
    } catch (IOException e) {
      throw new BadInputException(
              "cannot read it: "
                  + (e instanceof AccessDeniedException ? "permission denied" : e.getMessage()),
              e)
          .at(nameOf(file));
    } catch (BadInputException e) {
      throw e.at(nameOf(file));
    }
  }

  /** Reads Unicode text. A CSV file may also be in windows-1252, as spreadsheets save it. */
  private static String textOf(Path file) throws IOException {
    byte[] content = Files.readAllBytes(file);
    try {
      return UnicodeText.decode(content);
    } catch (BadInputException notUnicode) {
      String western = new String(content, Charset.forName("windows-1252"));
      if (CsvFleetReader.in(western).isEmpty()) {
        throw notUnicode;
      }
      LOG.warn(
          "{} is not UTF-8, and is read as windows-1252; save it as UTF-8 if its ids come out"
              + " wrong",
          nameOf(file));
      return western;
    }
  }

  private static String nameOf(Path file) {
    return UserText.printable(file.toString());
  }
}
