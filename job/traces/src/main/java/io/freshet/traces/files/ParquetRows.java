package io.freshet.traces.files;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.RowCounts;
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

/** The rows of a Parquet file. Fields of a struct have dotted paths, and lists are left out. */
final class ParquetRows implements RowReader {
  private static final int HEAD_ROWS = 5000;

  private final Path file;
  private final UnpackLimit limit;
  private final FileMetaData metadata;
  private final List<ColumnDescriptor> columns;
  private final long mostRows;

  private ParquetRows(Path file, UnpackLimit limit, FileMetaData metadata, long mostRows) {
    this.file = file;
    this.limit = limit;
    this.metadata = metadata;
    this.columns =
        metadata.getSchema().getColumns().stream()
            .filter(column -> column.getMaxRepetitionLevel() == 0)
            .toList();
    this.mostRows = mostRows;
  }

  static ParquetRows of(Path file, UnpackLimit limit) {
    return fromLibrary(
        () -> {
          try (ParquetFileReader reader = open(file, limit)) {
            // Rows that are all alike take next to no room in the file.
            reader.getRowGroups().forEach(group -> limit.count(group.getRowCount()));
            return new ParquetRows(file, limit, reader.getFileMetaData(), Long.MAX_VALUE);
          }
        });
  }

  private static ParquetFileReader open(Path file, UnpackLimit limit) throws IOException {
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
    return new ParquetRows(file, limit, metadata, HEAD_ROWS);
  }

  @Override
  public void read(int[] wanted, RowCounts counts, Handler handler) throws IOException {
    int[] places = Arrays.stream(wanted).filter(place -> place >= 0).distinct().toArray();
    String[] row = new String[columns.size()];
    String[] values = new String[wanted.length];
    try (ParquetFileReader reader = fromLibrary(() -> open(file, limit))) {
      reader.setRequestedSchema(Arrays.stream(places).mapToObj(columns::get).toList());
      long line = 0;
      for (PageReadStore group;
          line < mostRows && (group = fromLibrary(reader::readNextRowGroup)) != null; ) {
        List<ColumnReader> readers = readersOf(group, places);
        for (long left = group.getRowCount(); left > 0 && line < mostRows; left--) {
          for (int i = 0; i < places.length; i++) {
            ColumnReader column = readers.get(i);
            row[places[i]] = fromLibrary(() -> ParquetValues.next(column));
          }
          Arrays.setAll(values, i -> wanted[i] < 0 ? "" : row[wanted[i]]);
          handler.accept(++line, values);
        }
      }
    }
  }

  private List<ColumnReader> readersOf(PageReadStore group, int[] places) {
    return fromLibrary(
        () -> {
          ColumnReadStoreImpl store =
              new ColumnReadStoreImpl(
                  group,
                  new DummyRecordConverter(metadata.getSchema()).getRootConverter(),
                  metadata.getSchema(),
                  metadata.getCreatedBy());
          return Arrays.stream(places)
              .mapToObj(place -> store.getColumnReader(columns.get(place)))
              .toList();
        });
  }

  /** The library fails in many ways on a damaged file, and wraps the refusals of the codecs. */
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
