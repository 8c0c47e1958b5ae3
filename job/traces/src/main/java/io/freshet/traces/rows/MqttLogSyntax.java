package io.freshet.traces.rows;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Parses lines of a time, a topic and a payload, as from {@code mosquitto_sub -F '%I %t %p'}. The
 * topic's levels become {@code topic.1} and so on, and JSON fields {@code payload.NAME}.
 */
final class MqttLogSyntax implements LogLineSyntax {
  private static final Pattern TIME_AND_SEPARATOR =
      Pattern.compile(
          " *\\[?(\\d[-+\\d:./TZ]{7,40}(?: \\d\\d?:[-+\\d:.Z]{2,30})?(?: [-+]\\d{4}| UTC)?)]?:?(["
              + "\t,;| ])");
  private static final Pattern TOPIC = Pattern.compile("(?=.*/)(?=.*\\p{L})[^{}\"]+");

  /**
   * Matches a topic and a payload with no time, as {@code mosquitto_sub -v} prints them, but not a
   * table row that has a time in its second column.
   */
  private static final Pattern WITHOUT_TIME = Pattern.compile("[^\\s,;|]++ (?!\\d[-/.:\\d]{7})");

  /** Matches a topic that contains spaces, which is taken to end where the JSON payload starts. */
  private static final Pattern WORDS_BEFORE_JSON =
      Pattern.compile("[^ {]++(?: [^ {]++){0,5}(?= \\{)");

  @Override
  public String what() {
    return "a time, a topic and a payload";
  }

  @Override
  public boolean ignores(String line) {
    return line.startsWith("#");
  }

  @Override
  public @Nullable Map<String, String> parse(String line, boolean nested) {
    Matcher start = TIME_AND_SEPARATOR.matcher(line);
    boolean hasTime = start.lookingAt();
    if (!hasTime && !WITHOUT_TIME.matcher(line).lookingAt()) {
      return null;
    }
    String rest = hasTime ? line.substring(start.end()).stripLeading() : line;
    int end = endOfTopic(rest, hasTime ? start.group(2).charAt(0) : ' ');
    String topic = rest.substring(0, end);
    if (topic.length() > 1000 || !TOPIC.matcher(topic).matches()) {
      return null;
    }
    Map<String, String> row = new LinkedHashMap<>();
    if (hasTime) {
      row.put("time", start.group(1));
    }
    row.put("topic", topic);
    row.put("payload", rest.substring(Math.min(end + 1, rest.length())));
    if (nested) {
      String[] levels = topic.split("/", -1);
      IntStream.range(0, levels.length)
          .forEach(level -> row.put("topic." + (level + 1), levels[level]));
      JsonRowReader.addFields(requireNonNull(row.get("payload")), "payload.", row);
    }
    return row;
  }

  private static int endOfTopic(String rest, char separator) {
    if (separator == ' ') {
      Matcher words = WORDS_BEFORE_JSON.matcher(rest);
      if (words.lookingAt()) {
        return words.end();
      }
    }
    int end = rest.indexOf(separator);
    return end < 0 ? rest.length() : end;
  }

  @Override
  public List<String> senderFields(List<String> fields) {
    return List.of("topic");
  }
}
