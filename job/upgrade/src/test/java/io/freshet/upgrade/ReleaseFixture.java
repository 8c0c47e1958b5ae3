package io.freshet.upgrade;

import io.freshet.core.Checkout;
import io.freshet.core.message.Topic;
import io.freshet.flink.state.SavedState;
import io.freshet.traces.recording.Recording;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The state that a release saved after slot {@link #SAVED_SLOT}, and a recording of that run. */
record ReleaseFixture(String name) {
  static final int SAVED_SLOT = 150;

  /** Unpacks the state into a folder that does not exist yet. */
  SavedState unpackTo(Path target) throws IOException {
    if (Files.exists(file("savepoint.bin"))) {
      Files.copy(file("savepoint.bin"), Files.createDirectory(target).resolve("_metadata"));
    } else {
      try (FileSystem zip = FileSystems.newFileSystem(file("state.zip"));
          Stream<Path> entries = Files.walk(zip.getPath("/"))) {
        for (Path entry : entries.toList()) {
          Files.copy(entry, target.resolve(entry.toString().substring(1)));
        }
      }
    }
    return SavedState.at(target.toString());
  }

  /** The topic's JSON messages. The recordings also hold markers that are not JSON. */
  List<byte[]> messages(Topic topic) {
    List<byte[]> messages = new ArrayList<>();
    new Recording(file("recording.jsonl.gz"))
        .forEach(
            message -> {
              if (message.topic() == topic && message.value()[0] == '{') {
                messages.add(message.value());
              }
            });
    return messages;
  }

  private Path file(String fileName) {
    return Checkout.file("job/cli/src/test/resources/releases").resolve(name).resolve(fileName);
  }
}
