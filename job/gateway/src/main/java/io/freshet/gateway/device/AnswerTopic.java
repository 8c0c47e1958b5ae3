package io.freshet.gateway.device;

import io.freshet.core.device.TopicTemplate;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The topic on which one device answers. Parts of it may change from poll to poll.
 *
 * @param marked the topic, with a control character for each such part; no real topic has one
 */
record AnswerTopic(String marked) {
  private static final String REQUEST = "\1";
  private static final String SLOT = "\2";
  private static final String ANY_SOURCE = "\3";
  private static final Pattern MARK = Pattern.compile("[\1-\3]");

  static AnswerTopic of(TopicTemplate template, String address, String cell) {
    return new AnswerTopic(
        template.fill(
            placeholder ->
                switch (placeholder) {
                  case TopicTemplate.SOURCE -> address;
                  case TopicTemplate.CELL -> cell;
                  case TopicTemplate.SLOT -> SLOT;
                  default -> REQUEST;
                }));
  }

  static AnswerTopic ofAnySource(TopicTemplate template, String cell) {
    return of(template, ANY_SOURCE, cell);
  }

  /** The numbers of the levels that change. */
  List<Integer> varyingLevels() {
    String[] levels = marked.split("/", -1);
    return IntStream.range(0, levels.length)
        .filter(i -> MARK.matcher(levels[i]).find())
        .boxed()
        .toList();
  }

  String filter() {
    return withWildcards(marked, varyingLevels());
  }

  static String withWildcards(String topic, List<Integer> at) {
    if (at.isEmpty()) {
      return topic;
    }
    String[] levels = topic.split("/", -1);
    at.stream().filter(level -> level < levels.length).forEach(level -> levels[level] = "+");
    return String.join("/", levels);
  }

  /** The number that a topic has for {@code {request}}, or {@link Answer#NONE}. */
  long requestIn(String topic) {
    return numberIn(topic, REQUEST);
  }

  /** The number that a topic has for {@code {slot}}, or {@link Answer#NONE}. */
  long slotIn(String topic) {
    return numberIn(topic, SLOT);
  }

  private long numberIn(String topic, String mark) {
    if (!marked.contains(mark)) {
      return Answer.NONE;
    }
    String pattern =
        Pattern.quote(marked).replaceFirst(mark, Matcher.quoteReplacement("\\E(\\d{1,16})\\Q"));
    Matcher found =
        Pattern.compile(MARK.matcher(pattern).replaceAll(Matcher.quoteReplacement("\\E\\d+\\Q")))
            .matcher(topic);
    return found.matches() ? Long.parseLong(found.group(1)) : Answer.NONE;
  }
}
