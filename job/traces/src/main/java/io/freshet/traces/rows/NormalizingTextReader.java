package io.freshet.traces.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.StreamReadConstraints;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UnicodeText;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a file in one pass, so that pipes work. It turns every line end into {@code \n}, drops
 * byte-order marks, and reads bytes that are not valid UTF-8 as windows-1252.
 */
public final class NormalizingTextReader extends Reader {
  private static final int BUFFER_SIZE = 1 << 16;
  private static final int MAX_LINE_CHARS = 1 << 25;

  /**
   * Raises Jackson's limit on string length above {@link #MAX_LINE_CHARS}, so that an overlong line
   * gets this class's clearer error message.
   */
  static final StreamReadConstraints CELLS_AS_LONG_AS_LINES =
      StreamReadConstraints.builder().maxStringLength(MAX_LINE_CHARS + BUFFER_SIZE).build();

  private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

  private final InputStream in;
  private final CharsetDecoder decoder;
  private final boolean guessed;
  private final Consumer<String> notes;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER_SIZE).flip();
  private final CharBuffer chars = CharBuffer.allocate(BUFFER_SIZE).flip();
  private boolean ended;
  private boolean afterReturn;
  private boolean fellBack;
  private long line = 1;
  private int lineLength;

  private NormalizingTextReader(
      InputStream in, Charset charset, boolean guessed, Consumer<String> notes) {
    this.in = in;
    this.decoder = charset.newDecoder();
    this.guessed = guessed;
    this.notes = notes;
  }

  /** Opens the content as text. {@code encoding} is the user's choice, or null to detect it. */
  public static NormalizingTextReader of(
      InputStream content, @Nullable Charset encoding, Consumer<String> notes) throws IOException {
    PushbackInputStream in = new PushbackInputStream(content, 4);
    byte[] head = in.readNBytes(4);
    in.unread(head);
    Charset charset = encoding != null ? encoding : UnicodeText.charsetOf(head);
    return new NormalizingTextReader(in, charset, encoding == null, notes);
  }

  @Override
  public int read(char[] into, int offset, int length) throws IOException {
    int count = 0;
    while (count == 0 && length > 0) {
      if (!chars.hasRemaining() && !decodeMore()) {
        return -1;
      }
      int taken = Math.min(length, chars.remaining());
      chars.get(into, offset, taken);
      count = normalize(into, offset, offset + taken) - offset;
    }
    return count;
  }

  /** Normalizes line ends and drops byte-order marks in place. Returns the new end index. */
  private int normalize(char[] text, int from, int to) {
    int end = from;
    int lineStart = from - lineLength;
    for (int at = from; at < to; at++) {
      char next = text[at];
      if (next > '\r' && next != '\uFEFF') {
        text[end++] = next;
        afterReturn = false;
        continue;
      }
      boolean dropped = next == '\uFEFF' || (next == '\n' && afterReturn);
      afterReturn = next == '\r';
      if (!dropped && (afterReturn || next == '\n')) {
        checkLength(end - lineStart);
        text[end++] = '\n';
        lineStart = end;
        line++;
      } else if (!dropped) {
        text[end++] = next;
      }
    }
    lineLength = end - lineStart;
    checkLength(lineLength);
    return end;
  }

  private void checkLength(int ofLine) {
    if (ofLine > MAX_LINE_CHARS) {
      throw new BadInputException(
          "line " + line + " is too long, at over 32 MiB; a trace has one row on each line");
    }
  }

  private boolean decodeMore() throws IOException {
    chars.clear();
    while (chars.position() == 0 && (bytes.hasRemaining() || !ended)) {
      CoderResult result = decoder.decode(bytes, chars, ended);
      if (chars.position() == 0 && result.isError()) {
        chars.put(readAsWindows1252(bytes.get()));
      } else if (chars.position() == 0) {
        bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        ended = count < 0;
        bytes.position(bytes.position() + Math.max(0, count)).flip();
      }
    }
    return chars.flip().hasRemaining();
  }

  private String readAsWindows1252(byte stray) {
    String fault = "line " + line + " is not " + decoder.charset().name() + " text";
    if (!guessed || !decoder.charset().equals(UTF_8)) {
      throw new BadInputException(fault + "; name the file's encoding with --encoding");
    }
    if (!fellBack) {
      notes.accept(fault + " and is read as windows-1252; --encoding names another code page");
      fellBack = true;
    }
    return new String(new byte[] {stray}, WINDOWS_1252);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
