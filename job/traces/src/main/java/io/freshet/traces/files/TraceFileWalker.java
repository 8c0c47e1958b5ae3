package io.freshet.traces.files;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.rows.NormalizingTextReader;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TextLayoutDetector;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipException;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.function.IORunnable;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Walks files, folders, archives and workbooks, and passes each table to a {@link Visitor}. File
 * types are recognised by their content, not by their names.
 */
public final class TraceFileWalker {
  private static final int MAX_NESTING = 4;
  private static final int ZIP_MAGIC = 0x504B0304;
  private static final int PARQUET_MAGIC = 0x50415231;

  /** Documents, pictures and hidden system files, which are skipped in folders and archives. */
  private static final Pattern NON_DATA_FILES =
      Pattern.compile(
          "(?is)(.*/)?(\\.[^/]+|__MACOSX)(/.*)?|(.*/)?(readme|licen[cs]e|_SUCCESS|~\\$)[^/]*|.*\\.(md|pdf|html?|docx?|png|jpe?g|py|ipynb)");

  /** Receives the tables that the walk finds, and its notes and progress. */
  public interface Visitor {
    /** Whether a line's cells are the column headings of a known trace format. */
    boolean isHeader(List<String> cells);

    /** Reads a table. If it is no trace, throws {@link NotATraceException} before using any row. */
    void read(TableLocation table, RowReader rows) throws IOException;

    void note(TableLocation table, String note);

    /** Called for a file inside a folder or archive that is skipped because it is no trace. */
    void skip(TableLocation table, BadInputException why);

    /** Reports that {@code bytes} more bytes of input have been read. */
    void advance(long bytes);
  }

  private final Visitor visitor;
  private final @Nullable Charset encoding;

  /** {@code encoding} is the value of {@code --encoding}, or null to detect it. */
  public TraceFileWalker(Visitor visitor, @Nullable Charset encoding) {
    this.visitor = visitor;
    this.encoding = encoding;
  }

  /** Returns the total size of the inputs for a progress bar, or 0 if it is unknown. */
  public static long sizeOf(List<Path> paths) {
    try {
      return paths.stream()
          .map(Path::toFile)
          .mapToLong(file -> file.isDirectory() ? FileUtils.sizeOfDirectory(file) : file.length())
          .sum();
    } catch (UncheckedIOException unreadable) {
      return 0;
    }
  }

  public void walk(List<Path> paths) {
    List<TableLocation> locations = TableLocation.named(paths);
    IntStream.range(0, paths.size()).forEach(i -> visitPath(locations.get(i), paths.get(i)));
  }

  private void visitPath(TableLocation table, Path path) {
    guarded(
        table,
        () -> {
          if (Files.isDirectory(path)) {
            visitFolder(table, path);
            return;
          }
          Path file = Files.isRegularFile(path) ? path : null;
          long size = file != null ? Files.size(file) : Long.MAX_VALUE >> 16;
          try (InputStream content = counted(Files.newInputStream(path))) {
            visit(table, content, file, new DecompressionLimit(() -> size), 0);
          }
        });
  }

  private void visitFolder(TableLocation folder, Path path) throws IOException {
    List<String> names;
    try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      names =
          dataFiles(
              files
                  .filter(Files::isRegularFile)
                  .map(file -> path.relativize(file).toString().replace(File.separatorChar, '/'))
                  .sorted()
                  .toList());
    }
    Iterator<TableLocation> locations = folder.contained(names).iterator();
    names.forEach(name -> visitPath(locations.next(), path.resolve(name)));
  }

  /**
   * Detects the content's type from its first bytes, and unpacks or reads it.
   *
   * @param file where the content lies on disk, or null if it is being decompressed or piped
   * @param depth how many archives or gzip layers enclose the content
   */
  private void visit(
      TableLocation table,
      InputStream content,
      @Nullable Path file,
      DecompressionLimit limit,
      int depth)
      throws IOException {
    if (depth > MAX_NESTING) {
      throw new BadInputException(
          "it is packed more than " + MAX_NESTING + " times over; unpack it");
    }
    PushbackInputStream in = new PushbackInputStream(content, 4);
    byte[] start = in.readNBytes(4);
    in.unread(start);
    int magic = start.length < 4 ? 0 : ByteBuffer.wrap(start).getInt();
    if (magic >>> 16 == 0x1F8B) {
      if (file != null) {
        DecompressionLimit.tryStartOf(file);
      }
      visit(table, limit.watch(DecompressionLimit.gunzip(in)), null, limit, depth + 1);
    } else if (magic != ZIP_MAGIC && magic != PARQUET_MAGIC) {
      refuseUnsupported(magic);
      visitText(table, NormalizingTextReader.of(in, encoding, note -> visitor.note(table, note)));
    } else if (file == null) {
      // Zip and Parquet keep their index at the end, so a stream must be copied to a file first.
      Path copy = Files.createTempFile("freshet-trace", "");
      try {
        Files.copy(in, copy, StandardCopyOption.REPLACE_EXISTING);
        long size = Files.size(copy);
        visitRandomAccess(
            table, magic, copy, depth == 0 ? new DecompressionLimit(() -> size) : limit, depth);
      } finally {
        Files.delete(copy);
      }
    } else {
      visitRandomAccess(table, magic, file, limit, depth);
    }
  }

  private static void refuseUnsupported(int magic) {
    if (magic == 0xD0CF11E0) {
      throw new NotATraceException(
          "it is an old or a locked workbook; save it as .xlsx or CSV, with no password");
    }
    if (magic == 0x28B52FFD
        || magic == 0xFD377A58
        || magic >>> 8 == 0x425A68
        || magic == 0x377ABCAF) {
      throw new NotATraceException(
          "it is packed with zstd, xz, bzip2 or 7z; unpack it, or use gzip or zip");
    }
  }

  private void visitText(TableLocation table, Reader text) throws IOException {
    visitor.read(
        table,
        TextLayoutDetector.rowsOf(text, visitor::isHeader, note -> visitor.note(table, note)));
  }

  private void visitRandomAccess(
      TableLocation table, int magic, Path file, DecompressionLimit limit, int depth)
      throws IOException {
    if (magic == PARQUET_MAGIC) {
      visitor.read(table, ParquetRowReader.of(file, limit));
      return;
    }
    try (ZipArchive archive = new ZipArchive(file)) {
      if (archive.isWorkbook()) {
        visitWorkbook(table, archive, file, limit);
        return;
      }
      List<String> names = dataFiles(archive.names());
      archive.check(names, limit);
      Iterator<TableLocation> entries = table.contained(names).iterator();
      for (String name : names) {
        TableLocation entry = entries.next();
        guarded(
            entry,
            () -> {
              try (InputStream content = archive.open(name)) {
                visit(entry, content, null, limit, depth + 1);
              }
            });
        visitor.advance(depth == 0 ? archive.packedSize(name) : 0);
      }
    }
  }

  private void visitWorkbook(
      TableLocation table, ZipArchive archive, Path file, DecompressionLimit limit)
      throws IOException {
    // fastexcel trusts the sizes that the zip declares, so verify them by unpacking first.
    archive.check(archive.names(), limit);
    for (String name : archive.names()) {
      try (InputStream part = archive.open(name)) {
        part.transferTo(OutputStream.nullOutputStream());
      }
    }
    try (ExcelWorkbook book = new ExcelWorkbook(file)) {
      List<String> sheets = book.sheets();

      for (String name : sheets) {
        TableLocation sheet = sheets.size() == 1 ? table : table.sheet(name);
        guarded(
            sheet,
            () -> {
              try (Reader text = book.asCsv(name)) {
                visitText(sheet, text);
              }
            });
      }
    }
  }

  private static List<String> dataFiles(List<String> names) {
    List<String> dataFiles =
        names.stream().filter(name -> !NON_DATA_FILES.matcher(name).matches()).toList();
    if (dataFiles.isEmpty()) {
      throw new NotATraceException("there is no file with data in it");
    }
    return dataFiles;
  }

  /** Runs a step, and makes sure that the message of any error starts with the table's path. */
  private void guarded(TableLocation table, IORunnable step) {
    try {
      step.run();
    } catch (NotATraceException e) {
      if (!table.wasDiscovered()) {
        throw e.refusal().at(table.place());
      }
      visitor.skip(table, e.refusal().at(table.place()));
    } catch (BadInputException e) {
      throw e.reason().startsWith(table.place()) ? e : e.at(table.place());
    } catch (IOException e) {
      throw new BadInputException(explain(e), e).at(table.place());
    } catch (UncheckedIOException e) {
      throw new BadInputException(explain(requireNonNull(e.getCause())), e).at(table.place());
    }
  }

  private static String explain(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file; check the path";
    }
    if (failure instanceof EOFException || failure instanceof ZipException) {
      return "the packed data is damaged or cut short, or has a password; fetch it again, or unpack"
          + " what is left";
    }
    return "cannot read it: "
        + (failure instanceof AccessDeniedException
            ? "permission denied"
            : UserText.printable(String.valueOf(failure.getMessage())));
  }

  private InputStream counted(InputStream in) {
    return new ProxyInputStream(in) {
      @Override
      protected void afterRead(int bytes) {
        visitor.advance(Math.max(0, bytes));
      }
    };
  }
}
