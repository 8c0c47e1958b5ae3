package io.freshet.gateway.topic;

import static java.util.regex.Matcher.quoteReplacement;

import io.freshet.gateway.transport.DeviceMessage;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The topic on which a device answers. Its request number and slot may differ from poll to poll.
 *
 * @param marked the topic, with a control character for each part that varies; no real topic has
 *     one
 */
public record AnswerTopic(String marked) {
  static final String REQUEST_MARK = "\1";
  static final String SLOT_MARK = "\2";
  static final String ANY_SOURCE_MARK = "\3";
  private static final Pattern MARK = Pattern.compile("[\1-\3]");

  /** The topic with "+" for each level that varies, as in {@code replies/pump/+}. */
  public String pattern() {
    return mask(marked, varyingLevels());
  }

  List<Integer> varyingLevels() {
    String[] levels = marked.split("/", -1);
    return IntStream.range(0, levels.length)
        .filter(i -> MARK.matcher(levels[i]).find())
        .boxed()
        .toList();
  }

  /** Replaces the given levels of a topic with "+". */
  static String mask(String topic, List<Integer> masked) {
    if (masked.isEmpty()) {
      return topic;
    }
    String[] levels = topic.split("/", -1);
    masked.stream().filter(level -> level < levels.length).forEach(level -> levels[level] = "+");
    return String.join("/", levels);
  }

  /** The number in {@code topic} where this template has {@code mark}, or else ABSENT. */
  long numberAt(String mark, String topic) {
    if (!marked.contains(mark)) {
      return DeviceMessage.ABSENT;
    }
    // Quote the topic as a regex, but leave the quotation (\E...\Q) to match digits at each mark.
    String regex = Pattern.quote(marked).replaceFirst(mark, quoteReplacement("\\E(\\d{1,16})\\Q"));
    regex = MARK.matcher(regex).replaceAll(quoteReplacement("\\E\\d+\\Q"));
    Matcher found = Pattern.compile(regex).matcher(topic);
    return found.matches() ? Long.parseLong(found.group(1)) : DeviceMessage.ABSENT;
  }
}
