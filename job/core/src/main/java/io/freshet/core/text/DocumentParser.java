package io.freshet.core.text;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonEOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/** Parses JSON and YAML into {@link Node}s. */
public final class DocumentParser {
  // Field names are not interned: messages from outside must not fill a shared table.
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.INTERN_FIELD_NAMES).build();
  private static final Set<String> YAML_NULLS = Set.of("", "~", "null", "Null", "NULL");

  private DocumentParser() {}

  /** One JSON document. */
  public static Node json(String text) {
    return json(() -> JSON.createParser(text), new NodeBuilder(null, item -> {}));
  }

  /** One JSON document in any Unicode encoding. */
  public static Node json(byte[] bytes) {
    // Plain UTF-8 is parsed as it is, which is twice as quick as decoding it first.
    boolean plain = bytes.length > 1 && bytes[0] == '{' && bytes[1] != 0;
    return plain
        ? json(() -> JSON.createParser(bytes), new NodeBuilder(null, item -> {}))
        : json(UnicodeText.decode(bytes));
  }

  /**
   * One YAML or JSON document. The items of the top-level list {@code streamedKey} go to {@code
   * streamed} and are left out of the result.
   */
  public static Node yamlOrJson(String text, String streamedKey, Consumer<Node> streamed) {
    NodeBuilder builder = new NodeBuilder(streamedKey, streamed);
    if (isJson(text)) {
      return json(() -> JSON.createParser(text), builder);
    }
    // YAML forbids indenting with tabs, but inside braces one space can replace any indentation.
    return yaml(startsWithBrace(text) ? text.replaceAll("(?m)^[ \t]+", " ") : text, builder);
  }

  private static boolean startsWithBrace(String text) {
    return text.chars().filter(c -> !Character.isWhitespace(c)).findFirst().orElse(' ') == '{';
  }

  private static boolean isJson(String text) {
    if (!startsWithBrace(text)) {
      return false;
    }
    try (JsonParser parser = JSON.createParser(text)) {
      parser.nextToken();
      parser.skipChildren();
      return parser.nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  private interface JsonSource {
    JsonParser open() throws IOException;
  }

  private static Node json(JsonSource source, NodeBuilder builder) {
    try (JsonParser parser = source.open()) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        int line = parser.currentTokenLocation().getLineNr();
        switch (token) {
          case START_OBJECT -> builder.startMapping(line);
          case START_ARRAY -> builder.startSequence(line);
          case END_OBJECT, END_ARRAY -> builder.end();
          case VALUE_NULL -> builder.add(new Node.Null("", line));
          default -> builder.add(new Node.Scalar(parser.getText(), line));
        }
      }
      return builder.result();
    } catch (JsonEOFException e) {
      throw new BadInputException("it is not valid JSON: it is cut short", e);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String place =
          at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
      String cause =
          e.getOriginalMessage().replaceFirst("(?s)(: was expecting| \\(for |: expected).*", "");
      throw new BadInputException(
          "it is not valid JSON" + place + ": " + UserText.printable(cause), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Node yaml(String text, NodeBuilder builder) {
    LoadSettings settings = LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).build();
    Map<String, Node> anchors = new HashMap<>();
    Deque<Event> starts = new ArrayDeque<>();
    try {
      for (Event event : new Parse(settings).parseString(text)) {
        int line = lineOf(event.getStartMark());
        switch (event.getEventId()) {
          case MappingStart -> {
            starts.push(event);
            builder.startMapping(line);
          }
          case SequenceStart -> {
            starts.push(event);
            builder.startSequence(line);
          }
          case MappingEnd, SequenceEnd -> remember(anchors, starts.pop(), builder.end());
          case Scalar -> builder.add(remember(anchors, event, scalar((ScalarEvent) event, line)));
          case Alias -> builder.add(resolve(anchors, (AliasEvent) event, line));
          default -> {}
        }
      }
      return builder.result();
    } catch (MarkedYamlEngineException e) {
      String problem = UserText.printable(String.valueOf(e.getProblem()));
      String cure =
          problem.contains("TAB")
              ? "indent with spaces"
              : "check the indentation, commas, quotes and brackets there, and put text that has"
                  + " braces in single quotes";
      throw new BadInputException(
          "line "
              + lineOf(e.getProblemMark())
              + ": not valid YAML or JSON ("
              + problem
              + "); "
              + cure,
          e);
    } catch (YamlEngineException | IllegalArgumentException e) {
      throw new BadInputException(
          "not valid YAML or JSON ("
              + UserText.printable(String.valueOf(e.getMessage()))
              + "); save it as plain text",
          e);
    }
  }

  private static Node scalar(ScalarEvent event, int line) {
    return event.isPlain() && YAML_NULLS.contains(event.getValue())
        ? new Node.Null(event.getValue(), line)
        : new Node.Scalar(event.getValue(), line);
  }

  private static Node remember(Map<String, Node> anchors, Event event, Node node) {
    ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), node));
    return node;
  }

  private static Node resolve(Map<String, Node> anchors, AliasEvent alias, int line) {
    Node node = anchors.get(alias.getAlias().getValue());
    if (node == null) {
      throw new BadInputException(
          "line "
              + line
              + ": "
              + UserText.quoted("*" + alias.getAlias().getValue())
              + " refers to no anchor above it; define it with &, or put the text in quotes");
    }
    return node;
  }

  private static int lineOf(Optional<Mark> mark) {
    return mark.map(at -> at.getLine() + 1).orElse(1);
  }
}
