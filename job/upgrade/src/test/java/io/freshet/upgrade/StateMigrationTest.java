package io.freshet.upgrade;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import io.freshet.flink.state.SavedState;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StateMigrationTest {
  @TempDir private Path folder;
  private SavedState old;

  @BeforeEach
  void unpackOldState() throws IOException {
    old = new ReleaseFixture("format-1/adaptive").unpackTo(folder.resolve("old"));
  }

  @Test
  void writesTheConvertedPagesAndTheTimeToReadCommandsFrom() throws IOException {
    Files.setLastModifiedTime(
        folder.resolve("old/_metadata"), FileTime.from(Instant.parse("2026-01-01T12:00:00Z")));

    SavedState migrated = SavedState.at(StateMigration.run(old, folder.resolve("new").toString()));

    assertThat(old.needsMigration()).isTrue();
    assertThat(migrated.needsMigration()).isFalse();
    assertThat(Instant.ofEpochMilli(SavedState.commandsFrom(migrated.path())))
        .isEqualTo("2026-01-01T11:45:00Z");
    try (CommandLifetime lifetime = new CommandLifetime()) {
      SavepointProcessor processor = new SavepointProcessor(lifetime);
      assertThat(processor.read(migrated))
          .hasSize(1)
          .usingRecursiveComparison()
          .isEqualTo(processor.read(old));
    }
  }

  @Test
  void refusesAFolderThatHasFilesAndLeavesThemAlone() throws IOException {
    Path target = Files.createDirectory(folder.resolve("new"));
    Path file = Files.writeString(target.resolve("file"), "kept");

    assertThatThrownBy(() -> StateMigration.run(old, target.toString()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("is there already");
    assertThat(file).hasContent("kept");
  }
}
