package io.freshet.core.device;

import static java.util.regex.Matcher.quoteReplacement;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The text of a topic or payload, with placeholders such as {@code {source}}. */
public record TopicTemplate(String text) implements Serializable {
  public static final String SOURCE = "{source}";
  public static final String CELL = "{cell}";
  public static final String SLOT = "{slot}";
  public static final String REQUEST = "{request}";

  private static final List<String> KNOWN = List.of(SOURCE, CELL, SLOT, REQUEST);
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{ *\\p{L}[\\p{L}\\d_.-]* *}");
  private static final int MAX_TOPIC_CHARS = 1000;
  private static final int MAX_PAYLOAD_CHARS = 16_384;

  static TopicTemplate payload(String text) {
    if (text.length() > MAX_PAYLOAD_CHARS) {
      throw new BadInputException(
          "it is longer than " + MAX_PAYLOAD_CHARS + " characters; shorten it");
    }
    for (MatchResult found : PLACEHOLDER.matcher(text).results().toList()) {
      String name = found.group();
      if (!KNOWN.contains(name)) {
        throw new BadInputException(
            String.format(
                "the placeholder %s is not known; %s",
                UserText.quoted(name), UserText.suggestion(name, KNOWN)));
      }
    }
    return new TopicTemplate(text);
  }

  static TopicTemplate topic(String text) {
    TopicTemplate template = payload(text);
    if (!template.isTopic()) {
      throw new BadInputException(
          String.format(
              "%s is no topic; write one of up to %s characters with no +, # or stray brace, as in"
                  + " site/{source}/ask",
              UserText.quoted(text), MAX_TOPIC_CHARS));
    }
    return template;
  }

  /** Whether filling in the placeholders gives a topic that a client may publish to. */
  public boolean isTopic() {
    return !text.isEmpty()
        && text.length() <= MAX_TOPIC_CHARS
        && fill("", "", "", "")
            .codePoints()
            .noneMatch(c -> c == '{' || c == '}' || isUnfitForTopic(c));
  }

  public boolean has(String placeholder) {
    return text.contains(placeholder);
  }

  /** Replaces the placeholders in one pass, so that a value which looks like one stays text. */
  public String fill(String source, String cell, String slot, String request) {
    Map<String, String> values = Map.of(SOURCE, source, CELL, cell, SLOT, slot, REQUEST, request);
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(found -> quoteReplacement(values.getOrDefault(found.group(), found.group())));
  }

  /** Whether a code point is an MQTT wildcard, or one that may make a broker disconnect. */
  public static boolean isUnfitForTopic(int c) {
    return c == '+'
        || c == '#'
        || Character.isISOControl(c)
        || (c >= 0xFDD0 && c <= 0xFDEF)
        || (c & 0xFFFE) == 0xFFFE
        || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE);
  }
}
