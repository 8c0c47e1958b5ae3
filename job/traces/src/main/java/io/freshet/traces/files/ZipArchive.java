package io.freshet.traces.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Reads a zip file, checking each entry's declared size, checksum and {@link DecompressionLimit}.
 */
final class ZipArchive implements Closeable {
  private final ZipFile zip;

  ZipArchive(Path file) throws IOException {
    zip = open(file);
  }

  private static ZipFile open(Path file) throws IOException {
    try {
      return new ZipFile(file.toFile(), UTF_8);
    } catch (ZipException namesAreNotUnicode) {
      return new ZipFile(file.toFile(), Charset.forName("IBM437"));
    }
  }

  boolean isWorkbook() {
    return zip.getEntry("[Content_Types].xml") != null;
  }

  List<String> names() {
    return zip.stream()
        .filter(entry -> !entry.isDirectory())
        .map(ZipEntry::getName)
        .distinct()
        .sorted()
        .toList();
  }

  /** Throws if the entries' declared sizes exceed the limit, before any entry is unpacked. */
  void check(List<String> names, DecompressionLimit limit) {
    for (String name : names) {
      ZipEntry entry = zip.getEntry(name);
      new DecompressionLimit(entry::getCompressedSize).count(entry.getSize());
      limit.count(entry.getSize());
    }
  }

  long packedSize(String name) {
    return zip.getEntry(name).getCompressedSize();
  }

  InputStream open(String name) throws IOException {
    ZipEntry entry = zip.getEntry(name);
    CheckedInputStream content = new CheckedInputStream(zip.getInputStream(entry), new CRC32());
    return new ProxyInputStream(content) {
      private long size;

      @Override
      protected void afterRead(int bytes) throws ZipException {
        size += Math.max(0, bytes);
        if (size > entry.getSize()
            || (bytes < 0 && content.getChecksum().getValue() != entry.getCrc())) {
          throw new ZipException("an entry is not as the directory says");
        }
      }
    };
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
