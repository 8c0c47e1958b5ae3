package io.freshet.traces.files;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.RowDiagnostics;
import io.freshet.traces.rows.RowReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.FileMetaData;
import org.apache.parquet.io.LocalInputFile;

/** Reads the rows of a Parquet file. Struct fields get dotted paths, and lists are ignored. */
final class ParquetRowReader implements RowReader {
  private static final int HEAD_ROWS = 5000;

  private final Path file;
  private final DecompressionLimit limit;
  private final FileMetaData metadata;
  private final List<ColumnDescriptor> columns;
  private final long maxRows;

  private ParquetRowReader(
      Path file, DecompressionLimit limit, FileMetaData metadata, long maxRows) {
    this.file = file;
    this.limit = limit;
    this.metadata = metadata;
    this.columns =
        metadata.getSchema().getColumns().stream()
            .filter(column -> column.getMaxRepetitionLevel() == 0)
            .toList();
    this.maxRows = maxRows;
  }

  static ParquetRowReader of(Path file, DecompressionLimit limit) {
    return fromLibrary(
        () -> {
          try (ParquetFileReader reader = open(file, limit)) {
            // Count each row as a byte against the decompression limit, since billions of identical
            // rows fit in a tiny file.
            reader.getRowGroups().forEach(group -> limit.count(group.getRowCount()));
            return new ParquetRowReader(file, limit, reader.getFileMetaData(), Long.MAX_VALUE);
          }
        });
  }

  private static ParquetFileReader open(Path file, DecompressionLimit limit) throws IOException {
    return ParquetFileReader.open(
        new LocalInputFile(file),
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .withCodecFactory(new ParquetCodecs(limit))
            .usePageChecksumVerification()
            .build());
  }

  @Override
  public List<String> fields() {
    return columns.stream().map(column -> String.join(".", column.getPath())).toList();
  }

  @Override
  public RowReader head() {
    return new ParquetRowReader(file, limit, metadata, HEAD_ROWS);
  }

  @Override
  public void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException {
    int[] columnIndexes = Arrays.stream(wanted).filter(place -> place >= 0).distinct().toArray();
    String[] row = new String[columns.size()];
    String[] values = new String[wanted.length];
    try (ParquetFileReader reader = fromLibrary(() -> open(file, limit))) {
      reader.setRequestedSchema(Arrays.stream(columnIndexes).mapToObj(columns::get).toList());
      long line = 0;
      for (PageReadStore group;
          line < maxRows && (group = fromLibrary(reader::readNextRowGroup)) != null; ) {
        List<ColumnReader> readers = readersOf(group, columnIndexes);
        for (long left = group.getRowCount(); left > 0 && line < maxRows; left--) {
          for (int i = 0; i < columnIndexes.length; i++) {
            ColumnReader column = readers.get(i);
            row[columnIndexes[i]] = fromLibrary(() -> ParquetValueFormatter.next(column));
          }
          Arrays.setAll(values, i -> wanted[i] < 0 ? "" : row[wanted[i]]);
          handler.accept(++line, values);
        }
      }
    }
  }

  private List<ColumnReader> readersOf(PageReadStore group, int[] columnIndexes) {
    return fromLibrary(
        () -> {
          ColumnReadStoreImpl store =
              new ColumnReadStoreImpl(
                  group,
                  new DummyRecordConverter(metadata.getSchema()).getRootConverter(),
                  metadata.getSchema(),
                  metadata.getCreatedBy());
          return Arrays.stream(columnIndexes)
              .mapToObj(place -> store.getColumnReader(columns.get(place)))
              .toList();
        });
  }

  /** Calls the Parquet library, and turns any failure into a {@link BadInputException}. */
  private static <T> T fromLibrary(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception e) {
      throw Objects.requireNonNullElseGet(
          ExceptionUtils.throwableOfType(e, BadInputException.class),
          () ->
              new BadInputException(
                  "the Parquet data is damaged, cut short or encrypted; fetch it again", e));
    }
  }
}
