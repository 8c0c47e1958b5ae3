package io.freshet.upgrade;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;

/** A temporary file that passes state pages between the caller and an embedded Flink job. */
record StatePageFile(String path) implements Sink<StatePage> {
  void write(List<CellState> cells) throws IOException {
    try (Writer out = new Writer(path)) {
      cells.forEach(cell -> cell.forEachPage(out::append));
    }
  }

  void forEach(Consumer<StatePage> action) throws IOException {
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(Path.of(path))))) {
      while (in.read() >= 0) {
        action.accept(
            new StatePage(
                in.readUTF(),
                in.readInt(),
                in.readInt(),
                in.readInt(),
                in.readNBytes(in.readInt())));
      }
    }
  }

  @Override
  public SinkWriter<StatePage> createWriter(WriterInitContext context) throws IOException {
    return new Writer(path);
  }

  private static final class Writer implements SinkWriter<StatePage> {
    private final DataOutputStream out;

    Writer(String path) throws IOException {
      out = new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(Path.of(path))));
    }

    void append(StatePage page) {
      try {
        // A marker before each page lets the reader detect the end of the file.
        out.write(1);
        out.writeUTF(page.cell());
        out.writeInt(page.owner());
        out.writeInt(page.shards());
        out.writeInt(page.number());
        out.writeInt(page.bytes().length);
        out.write(page.bytes());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void write(StatePage page, Context unused) {
      append(page);
    }

    @Override
    public void flush(boolean endOfInput) throws IOException {
      out.flush();
    }

    @Override
    public void close() throws IOException {
      out.close();
    }
  }
}
