package io.freshet.traces.files;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.traces.rows.NotATraceException;
import io.freshet.traces.rows.RowReader;
import io.freshet.traces.rows.TextFile;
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
 * Walks through files, folders, archives and workbooks, and hands over each table. All are known by
 * their content.
 */
public final class TraceFiles {
  private static final int DEEPEST_PACKING = 4;
  private static final int ZIP = 0x504B0304;
  private static final int PARQUET = 0x50415231;

  /** What comes with published data, and what systems leave behind. */
  private static final Pattern NO_DATA =
      Pattern.compile(
          "(?is)(.*/)?(\\.[^/]+|__MACOSX)(/.*)?|(.*/)?(readme|licen[cs]e|_SUCCESS|~\\$)[^/]*|.*\\.(md|pdf|html?|docx?|png|jpe?g|py|ipynb)");

  /** What is done with what is found. */
  public interface Visitor {
    /** Whether a line's cells are the headings of something that can be read. */
    boolean isHeader(List<String> cells);

    /** Reads a table, or throws {@link NotATraceException} before it takes any row. */
    void read(TableLocation member, RowReader rows) throws IOException;

    void note(TableLocation member, String note);

    /** Hears of a file that was found and holds no trace. */
    void skip(TableLocation member, BadInputException why);

    /** Hears that so many more bytes are read. */
    void advance(long bytes);
  }

  private final Visitor visitor;
  private final @Nullable Charset encoding;

  /** {@code encoding} is what the user says, or null. */
  public TraceFiles(Visitor visitor, @Nullable Charset encoding) {
    this.visitor = visitor;
    this.encoding = encoding;
  }

  /** The bytes that {@link #walk} will report, as far as they can be known. */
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
    List<TableLocation> members = TableLocation.named(paths);
    IntStream.range(0, paths.size()).forEach(i -> visitPath(members.get(i), paths.get(i)));
  }

  private void visitPath(TableLocation member, Path path) {
    guarded(
        member,
        () -> {
          if (Files.isDirectory(path)) {
            visitFolder(member, path);
            return;
          }
          Path file = Files.isRegularFile(path) ? path : null;
          long size = file != null ? Files.size(file) : Long.MAX_VALUE >> 16;
          try (InputStream content = counted(Files.newInputStream(path))) {
            visit(member, content, file, new UnpackLimit(() -> size), 0);
          }
        });
  }

  private void visitFolder(TableLocation folder, Path path) throws IOException {
    List<String> names;
    try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      names =
          data(
              files
                  .filter(Files::isRegularFile)
                  .map(file -> path.relativize(file).toString().replace(File.separatorChar, '/'))
                  .sorted()
                  .toList());
    }
    Iterator<TableLocation> members = folder.holding(names).iterator();
    names.forEach(name -> visitPath(members.next(), path.resolve(name)));
  }

  /**
   * {@code file} is where the content lies as it is, or null if it is packed or comes through a
   * pipe.
   */
  private void visit(
      TableLocation member, InputStream content, @Nullable Path file, UnpackLimit limit, int depth)
      throws IOException {
    if (depth > DEEPEST_PACKING) {
      throw new BadInputException(
          "it is packed more than " + DEEPEST_PACKING + " times over; unpack it");
    }
    PushbackInputStream in = new PushbackInputStream(content, 4);
    byte[] start = in.readNBytes(4);
    in.unread(start);
    int magic = start.length < 4 ? 0 : ByteBuffer.wrap(start).getInt();
    if (magic >>> 16 == 0x1F8B) {
      if (file != null) {
        UnpackLimit.tryStartOf(file);
      }
      visit(member, limit.watch(UnpackLimit.gunzip(in)), null, limit, depth + 1);
    } else if (magic != ZIP && magic != PARQUET) {
      refuseUnread(magic);
      visitText(member, TextFile.of(in, encoding, note -> visitor.note(member, note)));
    } else if (file == null) {
      // Both have their directory at the end.
      Path copy = Files.createTempFile("freshet-trace", "");
      try {
        Files.copy(in, copy, StandardCopyOption.REPLACE_EXISTING);
        long size = Files.size(copy);
        visitIndexed(member, magic, copy, depth == 0 ? new UnpackLimit(() -> size) : limit, depth);
      } finally {
        Files.delete(copy);
      }
    } else {
      visitIndexed(member, magic, file, limit, depth);
    }
  }

  private static void refuseUnread(int magic) {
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

  private void visitText(TableLocation member, Reader text) throws IOException {
    visitor.read(
        member,
        TextLayoutDetector.rowsOf(text, visitor::isHeader, note -> visitor.note(member, note)));
  }

  private void visitIndexed(
      TableLocation member, int magic, Path file, UnpackLimit limit, int depth) throws IOException {
    if (magic == PARQUET) {
      visitor.read(member, ParquetRows.of(file, limit));
      return;
    }
    try (ZipArchive archive = new ZipArchive(file)) {
      if (archive.isWorkbook()) {
        visitWorkbook(member, archive, file, limit);
        return;
      }
      List<String> names = data(archive.names());
      archive.check(names, limit);
      Iterator<TableLocation> entries = member.holding(names).iterator();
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

  private void visitWorkbook(TableLocation member, ZipArchive archive, Path file, UnpackLimit limit)
      throws IOException {
    // The library believes the declared sizes, so they are put to the test first.
    archive.check(archive.names(), limit);
    for (String name : archive.names()) {
      try (InputStream part = archive.open(name)) {
        part.transferTo(OutputStream.nullOutputStream());
      }
    }
    try (ExcelWorkbook book = new ExcelWorkbook(file)) {
      List<String> sheets = book.sheets();

      for (String name : sheets) {
        TableLocation sheet = sheets.size() == 1 ? member : member.sheet(name);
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

  private static List<String> data(List<String> names) {
    List<String> data = names.stream().filter(name -> !NO_DATA.matcher(name).matches()).toList();
    if (data.isEmpty()) {
      throw new NotATraceException("there is no file with data in it");
    }
    return data;
  }

  /** Puts the member's name on what goes wrong, unless that of something in it is there already. */
  private void guarded(TableLocation member, IORunnable step) {
    try {
      step.run();
    } catch (NotATraceException e) {
      if (!member.wasFound()) {
        throw e.refusal().at(member.place());
      }
      visitor.skip(member, e.refusal().at(member.place()));
    } catch (BadInputException e) {
      throw e.reason().startsWith(member.place()) ? e : e.at(member.place());
    } catch (IOException e) {
      throw new BadInputException(explain(e), e).at(member.place());
    } catch (UncheckedIOException e) {
      throw new BadInputException(explain(requireNonNull(e.getCause())), e).at(member.place());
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
