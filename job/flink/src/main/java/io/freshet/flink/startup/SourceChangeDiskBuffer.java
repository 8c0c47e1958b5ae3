package io.freshet.flink.startup;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds the source messages from before a task started, until their cell is first used. The sources
 * topic is never trimmed and may be large, so they are kept on disk.
 */
public final class SourceChangeDiskBuffer implements Closeable {
  /**
   * The most cells whose messages are kept here, which is more than the job's heap can hold.
   * Further cells get their messages from the Kafka source alone.
   */
  private static final long MOST_CELLS =
      HeapAllowance.WHOLE_PROCESS.bytesFor(HeapUse.SPOOL_INDEX) / 128;

  private final FileChannel file;
  private final Map<String, LongArrayList> positions = new HashMap<>();
  private long end;

  public SourceChangeDiskBuffer() throws IOException {
    file =
        FileChannel.open(
            Files.createTempFile("freshet-sources", ".bin"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  /** Reads the topic, and keeps the messages of the wanted cells. */
  public void fill(SourcesTopicHistory history, FleetSettings settings, Predicate<String> wanted) {
    history.forEach(
        message -> {
          try {
            ParsedMessage change = ParsedMessage.decode(message, settings);
            if (wanted.test(change.input().cell())) {
              add(change);
            }
          } catch (BadInputException e) {
            // The message comes again through the Kafka source, and is rejected then.
          }
        });
  }

  private void add(ParsedMessage change) {
    String cell = change.input().cell();
    if (positions.size() >= MOST_CELLS && !positions.containsKey(cell)) {
      return;
    }
    ByteWriter out = new ByteWriter();
    change.write(out);
    byte[] bytes = out.toBytes();
    positions.computeIfAbsent(cell, name -> new LongArrayList(1)).add(end);
    ByteBuffer entry =
        ByteBuffer.allocate(Integer.BYTES + bytes.length).putInt(bytes.length).put(bytes).flip();
    try {
      while (entry.hasRemaining()) {
        end += file.write(entry, end);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Removes and returns a cell's messages, in order. Returns null if there are none. */
  public @Nullable Iterable<ParsedMessage> take(String cell) {
    LongArrayList own = positions.remove(cell);
    return own == null ? null : () -> own.longStream().mapToObj(this::changeAt).iterator();
  }

  private ParsedMessage changeAt(long position) {
    int length = read(position, Integer.BYTES).getInt(0);
    return ParsedMessage.read(new ByteReader(read(position + Integer.BYTES, length).array()));
  }

  private ByteBuffer read(long position, int length) {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    try {
      while (bytes.hasRemaining()) {
        if (file.read(bytes, position + bytes.position()) < 0) {
          throw new IOException("the file of source messages is cut short");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes;
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
