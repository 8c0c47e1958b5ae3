package io.freshet.cli.audit;

import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import io.freshet.kafka.TopicSetup;
import io.freshet.traces.recording.RecordingWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.FileUtils;

/** Copies the Kafka topics of a run to a recording file, for {@code freshet record}. */
public final class TopicRecorder {
  /**
   * The order in which end offsets are fetched. Outputs come first, so that even while the job is
   * running, the recording holds the inputs of every command that it holds.
   */
  private static final List<Topic> END_OFFSET_ORDER =
      List.of(
          Topic.COMMANDS,
          Topic.METRICS,
          Topic.REJECTS,
          Topic.STARTS,
          Topic.SOURCES,
          Topic.RECEIPTS,
          Topic.TICKS);

  private TopicRecorder() {}

  /** Writes the file, whole or not at all, and returns a one-line summary for the user. */
  public static String record(KafkaAccess kafka, Path file) {
    List<Topic> present = TopicSetup.existing(kafka);
    if (!present.contains(Topic.TICKS)) {
      throw new BadInputException(
          kafka
              + " has no topic "
              + kafka.name(Topic.TICKS)
              + ", so there is no run to record; check --prefix");
    }
    if (Files.isDirectory(file)) {
      throw new BadInputException(UserText.quoted(file.toString()) + " is a folder; name a file");
    }
    Map<Topic, Long> counts = new EnumMap<>(Topic.class);
    boolean replaceable =
        !Files.exists(file) || Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS);
    Path partial = replaceable ? file.resolveSibling(file.getFileName() + ".part") : file;
    try {
      try (TopicReader topics =
              new TopicReader(kafka, END_OFFSET_ORDER.stream().filter(present::contains).toList());
          RecordingWriter out =
              new RecordingWriter(
                  Files.newOutputStream(partial), file.toString().endsWith(".gz"))) {
        topics.readAll(
            message -> {
              write(out, message);
              counts.merge(message.topic(), 1L, Long::sum);
            });
      }
      Files.move(partial, file, StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException | UncheckedIOException e) {
      throw new BadInputException(
          "cannot write "
              + UserText.quoted(file.toString())
              + "; check that its folder exists, has room and can be written to",
          e);
    } finally {
      if (replaceable) {
        FileUtils.deleteQuietly(partial.toFile());
      }
    }
    return String.format(
        Locale.ROOT,
        "Recorded %,d ticks, %,d receipts and %,d commands in %s.",
        counts.getOrDefault(Topic.TICKS, 0L),
        counts.getOrDefault(Topic.RECEIPTS, 0L),
        counts.getOrDefault(Topic.COMMANDS, 0L),
        UserText.printable(file.toString()));
  }

  private static void write(RecordingWriter out, RawMessage message) {
    try {
      out.write(message);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
