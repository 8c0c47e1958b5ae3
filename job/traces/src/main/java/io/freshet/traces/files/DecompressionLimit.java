package io.freshet.traces.files;

import io.freshet.core.text.BadInputException;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.LongSupplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Guards against decompression bombs. Real logs expand only to 5 to 50 times their size. */
public final class DecompressionLimit {
  private static final long FREE_BYTES = 16 << 20;
  private static final int MAX_RATIO = 300;

  private final LongSupplier packedBytes;
  private long unpackedBytes;

  DecompressionLimit(LongSupplier packedBytes) {
    this.packedBytes = packedBytes;
  }

  /** Decompresses a gzip stream, with a limit that grows with the compressed bytes read so far. */
  public static InputStream gunzip(InputStream gzip) throws IOException {
    BoundedInputStream counted = BoundedInputStream.builder().setInputStream(gzip).get();
    InputStream neverIdle =
        new FilterInputStream(counted) {
          /**
           * Never returns 0, or GZIPInputStream would stop at the end of a gzip member when a pipe
           * is slow to send the next.
           */
          @Override
          public int available() {
            return 1;
          }
        };
    return new DecompressionLimit(counted::getCount).watch(new GZIPInputStream(neverIdle, 1 << 16));
  }

  /** Decompresses a file's first MiB to reject a bomb early; parsing rows would take far longer. */
  static void tryStartOf(Path gzip) throws IOException {
    try (InputStream start =
        BoundedInputStream.builder().setPath(gzip).setMaxCount(1 << 20).get()) {
      gunzip(start).transferTo(OutputStream.nullOutputStream());
    } catch (EOFException | ZipException cutOrDamaged) {
      // The sample is cut off on purpose. Real damage is reported when the rows are read.
    }
  }

  InputStream watch(InputStream unpacking) {
    return new ProxyInputStream(unpacking) {
      @Override
      protected void afterRead(int bytes) {
        count(Math.max(0, bytes));
      }
    };
  }

  void count(long bytes) {
    if (bytes < 0 || bytes > FREE_BYTES + MAX_RATIO * packedBytes.getAsLong() - unpackedBytes) {
      throw new BadInputException(
          "it unpacks past the limit of "
              + (FREE_BYTES >> 20)
              + " MiB plus "
              + MAX_RATIO
              + " times its packed size; if that is meant, unpack it yourself or save it as CSV");
    }
    unpackedBytes += bytes;
  }
}
