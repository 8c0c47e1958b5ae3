package io.freshet.traces.rows;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.freshet.core.text.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/** Reads JSON Lines or a JSON array, one object per row. Nested fields get dotted paths. */
record JsonRowReader(String headText, Reader text, List<String> fields) implements RowReader {
  private static final int MAX_FIELDS = 10_000;
  private static final Pattern START = Pattern.compile("\\s*+(\\[\\s*+){0,3}\\{\\s*+([\"}]|$)");
  private static final Pattern SPANS_LINES = Pattern.compile("\\s*+((\\[\\s*+){1,3}\\{|\\{ *+\n)");
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
          .streamReadConstraints(NormalizingTextReader.CELLS_AS_LONG_AS_LINES)
          .build();

  /** Finds the field names in {@code head}, which is a copy of the start of {@code text}. */
  static JsonRowReader of(String head, Reader text) throws IOException {
    Set<String> paths = new LinkedHashSet<>();

    try {
      scan(
          head,
          new StringReader(head),
          new RowDiagnostics(),
          (line, object) -> paths.addAll(paths.size() < MAX_FIELDS ? object.keySet() : Set.of()));
    } catch (BadInputException e) {
      // The sampled start may end inside an object. Real damage is reported when all rows are read.
      if (paths.isEmpty()) {
        throw e;
      }
    }
    return new JsonRowReader(head, text, List.copyOf(paths));
  }

  /** If {@code text} is a JSON object, adds its fields to {@code into} under {@code prefix}. */
  static void addFields(String text, String prefix, Map<String, String> into) {
    try (JsonParser parser = JSON.createParser(text)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        flatten(parser, prefix, into);
      }
    } catch (IOException notJson) {
      // An MQTT payload need not be JSON, and then it has no nested fields.
    }
  }

  @Override
  public RowReader head() {
    return new JsonRowReader(headText, new StringReader(headText), fields);
  }

  @Override
  public boolean isTable() {
    return false;
  }

  static boolean startsJson(String line) {
    return START.matcher(line).lookingAt();
  }

  @Override
  public void read(int[] wanted, RowDiagnostics diagnostics, Handler handler) throws IOException {
    String[] values = new String[wanted.length];
    scan(
        headText,
        text,
        diagnostics,
        (line, row) -> handler.accept(line, pick(row, fields, wanted, values)));
  }

  /** Fills {@code values} with the row's values of the {@code wanted} fields, and returns it. */
  static String[] pick(
      Map<String, String> row, List<String> fields, int[] wanted, String[] values) {
    for (int i = 0; i < wanted.length; i++) {
      values[i] =
          wanted[i] < 0 ? "" : ValueParser.trim(row.getOrDefault(fields.get(wanted[i]), ""));
    }
    return values;
  }

  private static void scan(
      String head,
      Reader from,
      RowDiagnostics diagnostics,
      BiConsumer<Long, Map<String, String>> objects)
      throws IOException {
    if (SPANS_LINES.matcher(head).lookingAt()) {
      scanDocument(from, diagnostics, objects);
      return;
    }
    BufferedReader lines = new BufferedReader(from);
    long number = 0;
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      number++;
      try (JsonParser parser = JSON.createParser(line)) {
        while (parser.nextToken() != null) {
          take(parser, number, diagnostics, objects);
        }
      } catch (JsonProcessingException e) {
        diagnostics.unreadable(number, "broken JSON", line);
      }
    }
  }

  private static void scanDocument(
      Reader from, RowDiagnostics diagnostics, BiConsumer<Long, Map<String, String>> objects)
      throws IOException {
    JsonParser parser = JSON.createParser(from);
    try (parser) {
      while (parser.nextToken() != null) {
        if (parser.currentToken() != JsonToken.START_ARRAY
            && parser.currentToken() != JsonToken.END_ARRAY) {
          take(parser, parser.currentTokenLocation().getLineNr(), diagnostics, objects);
        }
      }
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          "line "
              + parser.currentLocation().getLineNr()
              + ": the JSON is broken or cut short; mend it, or write one object on each line",
          e);
    }
  }

  private static void take(
      JsonParser parser,
      long line,
      RowDiagnostics diagnostics,
      BiConsumer<Long, Map<String, String>> objects)
      throws IOException {
    if (parser.currentToken() == JsonToken.START_OBJECT) {
      Map<String, String> object = new LinkedHashMap<>();
      flatten(parser, "", object);
      objects.accept(line, object);
    } else {
      parser.skipChildren();
      diagnostics.lacking(line, "a JSON object");
    }
  }

  /** Stores each nested value under its dotted path. Numbers stay text, so no digit is lost. */
  private static void flatten(JsonParser parser, String prefix, Map<String, String> into)
      throws IOException {
    boolean isArray = parser.currentToken() == JsonToken.START_ARRAY;
    for (int index = 0; !parser.nextValue().isStructEnd(); index++) {
      String name = isArray ? Integer.toString(index) : parser.currentName();
      String path = prefix.isEmpty() ? name : prefix + name;
      if (parser.currentToken().isStructStart()) {
        flatten(parser, path + ".", into);
      } else {
        into.put(path, parser.currentToken() == JsonToken.VALUE_NULL ? "" : parser.getText());
      }
    }
  }
}
