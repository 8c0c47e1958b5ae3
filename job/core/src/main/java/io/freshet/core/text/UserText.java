package io.freshet.core.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Shows and orders text that users wrote. */
public final class UserText {
  /** Code-point order, which {@link String#compareTo} gets wrong beyond U+FFFF. */
  public static final Comparator<String> CODE_POINT_ORDER = UserText::compareCodePoints;

  private static final int QUOTED_LENGTH = 140;

  private UserText() {}

  /** The text with everything escaped that could forge a log line or steer a terminal. */
  public static String printable(String text) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int point : text.codePoints().toArray()) {
      if (isInvisible(point)) {
        shown.append(String.format(Locale.ROOT, "\\u%04x", point));
      } else {
        shown.appendCodePoint(point);
      }
    }
    return shown.toString();
  }

  /** The text, printable, cut short and in quotes, for use in a message. */
  public static String quoted(String text) {
    boolean tooLong = text.length() > QUOTED_LENGTH;
    return "'" + printable(tooLong ? text.substring(0, QUOTED_LENGTH) + "..." : text) + "'";
  }

  /** Advice for a word that is not in {@code known}: the closest match, or else the whole list. */
  public static String suggestion(String word, Collection<String> known) {
    String lower = word.toLowerCase(Locale.ROOT);
    Comparator<String> closeness = Comparator.comparingInt(k -> editDistance(lower, k));
    return known.stream()
        .filter(k -> Math.abs(k.length() - lower.length()) <= 2)
        .min(closeness)
        .filter(k -> editDistance(lower, k) <= Math.min(2, k.length() / 2))
        .map(k -> "did you mean '" + k + "'?")
        .orElse("use one of: " + String.join(", ", known));
  }

  private static boolean isInvisible(int point) {
    int type = Character.getType(point);
    return type == Character.CONTROL
        || type == Character.FORMAT
        || type == Character.SURROGATE
        || type == Character.LINE_SEPARATOR
        || type == Character.PARAGRAPH_SEPARATOR;
  }

  private static int editDistance(String typed, String known) {
    return LevenshteinDistance.getDefaultInstance().apply(typed, known.toLowerCase(Locale.ROOT));
  }

  private static int compareCodePoints(String a, String b) {
    int shared = Math.min(a.length(), b.length());
    for (int i = 0; i < shared; i++) {
      if (a.charAt(i) != b.charAt(i)) {
        return Integer.compare(a.codePointAt(i), b.codePointAt(i));
      }
    }
    return Integer.compare(a.length(), b.length());
  }
}
