package io.freshet.flink.startup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * The fleet file's sources as a zip, with one entry per cell. Tasks get it from Flink's distributed
 * cache and read it from disk. As an operator's field, a million sources would fill several heaps.
 */
public final class FleetArchive implements Closeable {
  private static final String NAME = "freshet-fleet";
  private static final int BLOCK = 4096;

  private final ZipFile zip;

  private FleetArchive(ZipFile zip) {
    this.zip = zip;
  }

  /** Writes the archive to {@code file}, which must last until the job is submitted. */
  public static void ship(Fleet fleet, Path file, StreamExecutionEnvironment env) {
    // An empty fleet still gets the default cell, since its sources may be added on the sources
    // topic.
    Map<String, Fleet> cells =
        fleet.groups().isEmpty() ? Map.of(Source.DEFAULT_CELL, fleet) : fleet.cells();
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(file))) {
      zip.setLevel(Deflater.BEST_SPEED);
      for (Map.Entry<String, Fleet> cell : cells.entrySet()) {
        zip.putNextEntry(new ZipEntry(entryName(cell.getKey())));
        writeBlocks(cell.getValue().groups(), new DataOutputStream(zip));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    env.registerCachedFile(file.toAbsolutePath().toString(), NAME);
  }

  public static FleetArchive open(RuntimeContext context) throws IOException {
    return new FleetArchive(new ZipFile(context.getDistributedCache().getFile(NAME)));
  }

  public boolean has(String cell) {
    return zip.getEntry(entryName(cell)) != null;
  }

  public Stream<String> cells() {
    return zip.stream().map(entry -> new String(HexFormat.of().parseHex(entry.getName()), UTF_8));
  }

  /** A cell's sources, which are read a block at a time. */
  public Stream<SourceGroup> sources(String cell) {
    try {
      DataInputStream in = new DataInputStream(zip.getInputStream(zip.getEntry(entryName(cell))));
      CostCodec costs = new CostCodec();
      return Stream.generate(() -> readBlock(in, costs))
          .takeWhile(block -> !block.isEmpty())
          .flatMap(List::stream);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes each block after its length. An empty block marks the end. */
  private static void writeBlocks(List<SourceGroup> groups, DataOutputStream out)
      throws IOException {
    CostCodec costs = new CostCodec();
    for (int from = 0; from < groups.size() + BLOCK; from += BLOCK) {
      List<SourceGroup> block =
          groups.subList(Math.min(from, groups.size()), Math.min(from + BLOCK, groups.size()));
      byte[] bytes =
          new ByteWriter().writeList(block, (group, to) -> group.write(to, costs)).toBytes();
      out.writeInt(bytes.length);
      out.write(bytes);
    }
  }

  private static List<SourceGroup> readBlock(DataInputStream in, CostCodec costs) {
    try {
      List<SourceGroup> block =
          new ByteReader(in.readNBytes(in.readInt()))
              .readList(from -> SourceGroup.read(from, costs));
      if (block.isEmpty()) {
        in.close();
      }
      return block;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String entryName(String cell) {
    return HexFormat.of().formatHex(cell.getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
