package io.freshet.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;

/** Decodes a whole document in the Unicode encodings that YAML and JSON allow. */
public final class UnicodeText {
  /** UTF-32 is tried first, since its little-endian mark starts with that of UTF-16. */
  private static final List<ByteOrderMark> WIDE_ENCODINGS =
      List.of(
          ByteOrderMark.UTF_32BE,
          ByteOrderMark.UTF_32LE,
          ByteOrderMark.UTF_16BE,
          ByteOrderMark.UTF_16LE);

  private UnicodeText() {}

  /** The text without its byte-order mark. Bytes in a legacy code page are refused, not guessed. */
  public static String decode(byte[] bytes) {
    Charset charset = charsetOf(bytes);
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer text = CharBuffer.allocate(bytes.length);
    CoderResult result = decoder.decode(ByteBuffer.wrap(bytes), text, true);
    text.flip();
    if (result.isError()) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new BadInputException(
          "line "
              + line
              + ": the bytes are not "
              + charset.name()
              + " text; save or send it as UTF-8");
    }
    while (text.hasRemaining() && text.charAt(0) == ByteOrderMark.UTF_BOM) {
      text.position(text.position() + 1);
    }
    return text.toString();
  }

  /**
   * Detects the encoding by the byte-order mark, or by the zero bytes around a first character that
   * is ASCII.
   */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 4) {
      return UTF_8;
    }
    int[] head = {bytes[0] & 0xFF, bytes[1] & 0xFF, bytes[2] & 0xFF, bytes[3] & 0xFF};
    for (ByteOrderMark mark : WIDE_ENCODINGS) {
      if (mark.matches(head) || startsWithAscii(head, mark)) {
        return Charset.forName(mark.getCharsetName());
      }
    }
    return UTF_8;
  }

  /** Whether the first bytes have the zeros that an ASCII character has in this mark's encoding. */
  private static boolean startsWithAscii(int[] head, ByteOrderMark mark) {
    for (int i = 0; i < mark.length(); i++) {
      if (mark.get(i) != 0xFF && head[i] != 0) {
        return false;
      }
    }
    return true;
  }
}
