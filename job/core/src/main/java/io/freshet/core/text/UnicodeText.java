package io.freshet.core.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** Decodes a whole document in the Unicode encodings that YAML and JSON allow. */
public final class UnicodeText {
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
    while (text.hasRemaining() && text.charAt(0) == '\uFEFF') {
      text.position(text.position() + 1);
    }
    return text.toString();
  }

  /** Goes by the byte-order mark, or by the zero bytes around a first character that is ASCII. */
  public static Charset charsetOf(byte[] bytes) {
    if (bytes.length < 4) {
      return UTF_8;
    }
    int head = ByteBuffer.wrap(bytes).getInt();
    if (head == 0x0000FEFF || (head & 0xFFFFFF00) == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (head == 0xFFFE0000 || (head & 0x00FFFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (head >>> 16 == 0xFEFF || bytes[0] == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return head >>> 16 == 0xFFFE || bytes[1] == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
