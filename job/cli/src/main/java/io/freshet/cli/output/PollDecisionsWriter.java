package io.freshet.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes commands as JSON Lines for {@code --decisions}. With a null path it discards them. */
public final class PollDecisionsWriter implements Consumer<Command>, AutoCloseable {
  private final @Nullable Writer file;

  public PollDecisionsWriter(@Nullable Path path) {
    this.file = path == null ? null : OutputFiles.create(path);
  }

  @Override
  public void accept(Command command) {
    try {
      if (file != null) {
        file.append(new String(MessageWriter.write(command), UTF_8)).append('\n');
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
