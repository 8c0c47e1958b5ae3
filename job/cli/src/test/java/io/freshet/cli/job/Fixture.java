package io.freshet.cli.job;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.message.Command;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.flink.Rig;
import io.freshet.traces.recording.Recording;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What a release stored in one run: its state after slot {@link ReleaseFixtures#SAVED_AT}, as the
 * one file of a savepoint or as a zip of a {@code --state} folder, and a recording of the whole.
 */
record Fixture(Path folder) {
  static List<Fixture> all() throws IOException {
    try (Stream<Path> folders = Files.walk(ReleaseFixtures.FOLDER, 2)) {
      return folders
          .map(Fixture::new)
          .filter(fixture -> Files.exists(fixture.recording()))
          .sorted(Comparator.comparing(Fixture::folder))
          .toList();
    }
  }

  static Fixture named(String name) {
    return new Fixture(ReleaseFixtures.FOLDER.resolve(name));
  }

  Path recording() {
    return folder.resolve("recording.jsonl.gz");
  }

  Fleet fleet() {
    return new Recording(recording()).starts().get(0).fleet();
  }

  /** Whether today's release scores the sources as the fixture's did. */
  boolean hasTodaysRule() {
    JobStart start = new Recording(recording()).starts().get(0);
    return start.rule() == JobStart.RULE || !start.fleet().settings().policy().equals("adaptive");
  }

  /** Puts the state in a new folder, and returns that. */
  Path unpackTo(Path state) throws IOException {
    if (Files.exists(folder.resolve("savepoint.bin"))) {
      Files.copy(
          folder.resolve("savepoint.bin"), Files.createDirectory(state).resolve("_metadata"));
      return state;
    }
    try (FileSystem zip = FileSystems.newFileSystem(folder.resolve("state.zip"));
        Stream<Path> entries = Files.walk(zip.getPath("/"))) {
      for (Path entry : entries.toList()) {
        Files.copy(entry, state.resolve(entry.toString().substring(1)));
      }
    }
    return state;
  }

  List<RawMessage> messages(Topic topic) {
    List<RawMessage> messages = new ArrayList<>();
    new Recording(recording()).forEach(messages::add);
    return messages.stream().filter(message -> message.topic() == topic).toList();
  }

  /** The commands that the release gave after it had saved its state. */
  List<Command> laterCommands() {
    return messages(Topic.COMMANDS).stream()
        .skip(ReleaseFixtures.SAVED_AT + 1)
        .map(message -> MessageReader.command(message.value()))
        .toList();
  }

  List<JsonNode> metrics() {
    return messages(Topic.METRICS).stream().map(message -> Rig.parse(message.value())).toList();
  }

  /** Topics with those of the run's inputs and commands that pass a test. */
  Rig publish(Predicate<RawMessage> wanted) {
    Rig rig = new Rig(ReleaseFixtures.prefixOf(folder), 1);
    new Recording(recording())
        .forEach(
            message -> {
              if ((message.topic() == Topic.COMMANDS || Topic.INPUTS.contains(message.topic()))
                  && wanted.test(message)) {
                rig.sendBytes(message.topic(), message.value());
              }
            });
    return rig;
  }

  @Override
  public String toString() {
    return ReleaseFixtures.prefixOf(folder);
  }
}
