package io.freshet.traces.rows;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Parses InfluxDB's {@code measurement,tag=value field=value time}. Each tag becomes a field of the
 * same name, and each InfluxDB field becomes {@code field.NAME}.
 */
final class InfluxLineProtocol implements LogLineSyntax {
  private static final Pattern TIME = Pattern.compile("-?\\d{1,19}");
  private static final Pattern ESCAPE = Pattern.compile("\\\\([ ,=\"\\\\])");

  @Override
  public String what() {
    return "line protocol";
  }

  /** Skips comments, and the CREATE statements with which an InfluxDB export begins. */
  @Override
  public boolean ignores(String line) {
    return line.startsWith("#") || line.startsWith("CREATE ");
  }

  @Override
  public @Nullable Map<String, String> parse(String line, boolean nested) {
    String point = line.strip();
    int seriesEnd = next(' ', point, 0, false);
    int fieldsEnd = next(' ', point, seriesEnd + 1, true);
    if (seriesEnd == point.length() || point.charAt(0) == '{') {
      return null;
    }
    String time = point.substring(fieldsEnd).strip();
    String valuesBySource = point.substring(0, seriesEnd);
    int measurementEnd = next(',', valuesBySource, 0, false);
    Map<String, String> row = new LinkedHashMap<>();
    row.put("time", time);
    row.put("measurement", unescaped(valuesBySource.substring(0, measurementEnd)));
    String fields = point.substring(seriesEnd + 1, fieldsEnd);
    boolean isPoint =
        (time.isEmpty() || TIME.matcher(time).matches())
            && addPairs(valuesBySource, measurementEnd + 1, "", row)
            && fields.indexOf('=') > 0
            && (!nested || addPairs(fields, 0, "field.", row));
    return isPoint ? row : null;
  }

  /** Returns the tags, or the measurement if there are no tags. */
  @Override
  public List<String> senderFields(List<String> fields) {
    List<String> tags =
        fields.stream().skip(2).filter(field -> !field.startsWith("field.")).toList();
    return tags.isEmpty() ? List.of("measurement") : tags;
  }

  private static boolean addPairs(String text, int from, String prefix, Map<String, String> row) {
    for (int end; from < text.length(); from = end + 1) {
      end = next(',', text, from, !prefix.isEmpty());
      int equals = next('=', text, from, false);
      if (equals >= end) {
        return false;
      }
      String value = text.substring(equals + 1, end);
      boolean quoted = !prefix.isEmpty() && value.length() > 1 && value.startsWith("\"");
      row.putIfAbsent(
          prefix + unescaped(text.substring(from, equals)),
          unescaped(quoted ? value.substring(1, value.length() - 1) : value));
    }
    return true;
  }

  /** Finds the next {@code wanted} that is neither escaped nor quoted, or else the text's end. */
  private static int next(char wanted, String text, int from, boolean hasQuotes) {
    boolean inQuotes = false;
    int at = from;
    while (at < text.length() && (inQuotes || text.charAt(at) != wanted)) {
      inQuotes ^= hasQuotes && text.charAt(at) == '"';
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return Math.min(at, text.length());
  }

  private static String unescaped(String text) {
    return text.indexOf('\\') < 0 ? text : ESCAPE.matcher(text).replaceAll("$1");
  }
}
