package io.freshet.traces.files;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import io.freshet.core.text.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/**
 * Decompresses Parquet pages without Hadoop. Each page's size is checked against the {@link
 * DecompressionLimit} before memory is allocated for the page.
 */
record ParquetCodecs(DecompressionLimit limit) implements CompressionCodecFactory {

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return new BytesInputDecompressor() {
      @Override
      public BytesInput decompress(BytesInput page, int size) throws IOException {
        limit.count(size);
        return BytesInput.from(unpack(codec, page.toInputStream().readAllBytes(), size));
      }

      @Override
      public void decompress(ByteBuffer page, int packedSize, ByteBuffer into, int size)
          throws IOException {
        BytesInput packed = BytesInput.from(page.slice(page.position(), packedSize));
        into.put(decompress(packed, size).toInputStream().readAllBytes());
      }

      @Override
      public void release() {}
    };
  }

  private static byte[] unpack(CompressionCodecName codec, byte[] page, int size)
      throws IOException {
    return switch (codec) {
      case UNCOMPRESSED -> page;
      case GZIP -> {
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(page))) {
          yield in.readNBytes(size);
        }
      }
      case SNAPPY -> unpack(new SnappyDecompressor(), page, size);
      case ZSTD -> unpack(new ZstdDecompressor(), page, size);
      case LZ4_RAW -> unpack(new Lz4Decompressor(), page, size);
      default ->
          throw new BadInputException(
              "its pages are packed with "
                  + codec
                  + "; write it with snappy, zstd, gzip or lz4_raw");
    };
  }

  private static byte[] unpack(Decompressor decompressor, byte[] page, int size) {
    byte[] plain = new byte[size];
    decompressor.decompress(page, 0, page.length, plain, 0, size);
    return plain;
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    throw new UnsupportedOperationException("Freshet writes no Parquet");
  }

  @Override
  public void release() {}
}
