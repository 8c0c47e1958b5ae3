package io.freshet.cli.audit;

import io.freshet.core.message.MessageWriter;
import io.freshet.flink.stream.CommandWithTickTime;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;

/** Writes commands to one file as JSON Lines. It must run with parallelism 1. */
record CommandFileSink(String path) implements Sink<CommandWithTickTime> {
  @Override
  public SinkWriter<CommandWithTickTime> createWriter(WriterInitContext context)
      throws IOException {
    OutputStream file = new BufferedOutputStream(Files.newOutputStream(Path.of(path)));
    return new SinkWriter<>() {
      @Override
      public void write(CommandWithTickTime timed, Context unused) throws IOException {
        file.write(MessageWriter.write(timed.command()));
        file.write('\n');
      }

      @Override
      public void flush(boolean endOfInput) throws IOException {
        file.flush();
      }

      @Override
      public void close() throws IOException {
        file.close();
      }
    };
  }
}
