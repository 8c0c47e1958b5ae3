package io.freshet.core.device;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of a topic or payload, with placeholders such as {@code {source}}. */
public record TopicTemplate(String text) implements Serializable {
  public static final String SOURCE = "{source}";
  public static final String CELL = "{cell}";
  public static final String SLOT = "{slot}";
  public static final String REQUEST = "{request}";

  private static final List<String> KNOWN = List.of(SOURCE, CELL, SLOT, REQUEST);
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{ *\\p{L}[\\p{L}\\d_.-]* *}");
  private static final int LONGEST_TOPIC = 1000;
  private static final int LONGEST_PAYLOAD = 16_384;

  static TopicTemplate payload(String text) {
    if (text.length() > LONGEST_PAYLOAD) {
      throw new BadInputException(
          "it is longer than " + LONGEST_PAYLOAD + " characters; shorten it");
    }
    PLACEHOLDER
        .matcher(text)
        .results()
        .map(MatchResult::group)
        .filter(name -> !KNOWN.contains(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw new BadInputException(
                  "the placeholder "
                      + UserText.quoted(name)
                      + " is not known; "
                      + UserText.suggestion(name, KNOWN));
            });
    return new TopicTemplate(text);
  }

  static TopicTemplate topic(String text) {
    TopicTemplate template = payload(text);
    if (!template.isTopic()) {
      throw new BadInputException(
          UserText.quoted(text)
              + " is no topic; write one of up to "
              + LONGEST_TOPIC
              + " characters with no +, # or stray brace, as in site/{source}/ask");
    }
    return template;
  }

  /** Whether a device's topic can be made from it. */
  public boolean isTopic() {
    return !text.isEmpty()
        && text.length() <= LONGEST_TOPIC
        && fill(name -> "").codePoints().noneMatch(c -> c == '{' || c == '}' || isUnfitForTopic(c));
  }

  public boolean has(String placeholder) {
    return text.contains(placeholder);
  }

  /** Replaces the placeholders in one pass, so that a value which looks like one stays text. */
  public String fill(UnaryOperator<String> valueOf) {
    return PLACEHOLDER
        .matcher(text)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    KNOWN.contains(found.group()) ? valueOf.apply(found.group()) : found.group()));
  }

  /** A wildcard, or a control character or non-character, on which a broker may hang up. */
  public static boolean isUnfitForTopic(int c) {
    return c == '+'
        || c == '#'
        || Character.isISOControl(c)
        || (c >= 0xFDD0 && c <= 0xFDEF)
        || (c & 0xFFFE) == 0xFFFE
        || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE);
  }
}
