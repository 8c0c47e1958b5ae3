package io.freshet.program;

import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A fleet as CSV or TSV: a row for each source, under a header with the names of its fields. */
final class CsvFleetReader {
  private static final Logger LOG = LoggerFactory.getLogger(CsvFleetReader.class);
  private static final CsvFactory CSV = new CsvFactory();
  private static final List<Character> SEPARATORS = List.of('\t', ';', ',', '|');
  private static final int LINES_SEARCHED = 50;

  /** Stands in for the field name of a column that is ignored. */
  private static final String SKIPPED = "-";

  private static final String PARAM = "params.";

  private static final Pattern JSON_START = Pattern.compile("\\s*\\{");
  private static final Pattern SOURCES_KEY = Pattern.compile("(?m)^\\s*[\"']?sources[\"']?\\s*:");
  private static final Pattern DECIMAL_COMMA = Pattern.compile("\\d+,\\d+\\h*%?");

  private final String text;
  private final int linesAbove;
  private final char separator;

  private CsvFleetReader(String text, int linesAbove, char separator) {
    this.text = text;
    this.linesAbove = linesAbove;
    this.separator = separator;
  }

  /**
   * Returns a reader if a line near the top has a column called id. Lines above that are skipped as
   * a title.
   */
  static Optional<CsvFleetReader> in(String text) {
    List<String> lines = text.lines().limit(LINES_SEARCHED).toList();
    for (int line = 0; line < lines.size(); line++) {
      for (char separator : SEPARATORS) {
        if (!lines.get(line).contains(":")
            && Stream.of(StringUtils.split(lines.get(line), separator))
                .anyMatch(cell -> cell.matches("(?i)[\\h\"']*id[\\h\"']*"))
            && (lines.get(line).indexOf(separator) >= 0 || separator == ',')) {
          return isYamlOrJson(text)
              ? Optional.empty()
              : Optional.of(new CsvFleetReader(text, line, separator));
        }
      }
    }
    return Optional.empty();
  }

  private static boolean isYamlOrJson(String text) {
    return JSON_START.matcher(text).lookingAt()
        || (text.contains("sources") && SOURCES_KEY.matcher(text).find());
  }

  Fleet read(SlotLength slotLength) {
    try {
      return FleetReader.readSources(this::forEachSource, slotLength);
    } catch (BadInputException e) {
      throw e.reason().contains("slotLength")
          ? new BadInputException(
              e.reason()
                  + ". A list has no such settings, so that takes YAML, or in replay --slot-length",
              e)
          : e;
    }
  }

  /**
   * The text from the header on, with uniform line ends. It may have millions of lines, so it is
   * not split.
   */
  private String fromTheHeader() {
    String plain = text.replace("\r\n", "\n").replace('\r', '\n');
    return linesAbove == 0
        ? plain
        : plain.substring(StringUtils.ordinalIndexOf(plain, "\n", linesAbove) + 1);
  }

  private void forEachSource(Consumer<Node> sources) {
    int line = linesAbove + 1;
    try (CsvParser parser = CSV.createParser(fromTheHeader())) {
      parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
      parser.configure(CsvParser.Feature.TRIM_SPACES, separator != '\t');
      List<String> header = List.of();
      List<String> keys = List.of();
      while (parser.nextToken() != null) {
        List<String> cells = new ArrayList<>();
        int next = line + 1;
        boolean isBlank = true;
        while (parser.nextToken() == JsonToken.VALUE_STRING) {
          String written = parser.getText();
          next += written.indexOf('\n') < 0 ? 0 : StringUtils.countMatches(written, '\n');
          String cell = StringUtils.strip(written.strip(), " \u00A0\u202F\u200B\uFEFF");
          isBlank &= cell.isEmpty() || cell.equals("```");
          cells.add(cell);
        }
        if (keys.isEmpty()) {
          header = cells;
          keys = keysOf(cells, line);
        } else if (!cells.equals(header) && !isBlank) {
          sources.accept(sourceOf(keys, cells, line));
        }
        line = next;
      }
    } catch (IOException e) {
      throw new BadInputException(
          "line "
              + line
              + ": a cell opens a quote and does not end with one; close it, and write a quote"
              + " inside a cell as two",
          e);
    }
  }

  /**
   * Maps each heading to a field, ignoring case, spaces and underscores. Unknown columns are
   * allowed, unless they look like a misspelt field.
   */
  private static List<String> keysOf(List<String> headings, int line) {
    List<String> keys = new ArrayList<>();
    for (String heading : headings) {
      String key =
          SourceGroup.KEYS.stream()
              .filter(heading.replaceAll("[\\h_'-]", "")::equalsIgnoreCase)
              .findFirst()
              .orElse(heading.replaceFirst("(?i)^params\\.", PARAM));
      if (!key.isEmpty() && !isForeign(key) && keys.contains(key)) {
        throw new BadInputException(
            "line "
                + line
                + ": the column "
                + UserText.quoted(heading)
                + " is there twice; remove one");
      }
      String cure = UserText.suggestion(heading, SourceGroup.KEYS);
      if (isForeign(key)
          && heading.length() > 3
          && !heading.startsWith("x-")
          && cure.endsWith("?")) {
        throw new BadInputException(
            "line "
                + line
                + ": unknown column "
                + UserText.quoted(heading)
                + "; "
                + cure
                + " If not, put x- before its name");
      }
      if (isForeign(key) && !heading.startsWith("x-")) {
        LOG.warn(
            "The fleet's column {} is no field of a source, and is not read",
            UserText.quoted(heading));
      }
      keys.add(isForeign(key) ? SKIPPED : key);
    }
    return keys;
  }

  private static boolean isForeign(String key) {
    return !key.isEmpty() && !SourceGroup.KEYS.contains(key) && !key.startsWith(PARAM);
  }

  private static Node sourceOf(List<String> keys, List<String> cells, int line) {
    Map<String, Node> fields = new LinkedHashMap<>();
    Map<String, Node> params = new LinkedHashMap<>();
    for (int column = 0; column < cells.size(); column++) {
      String key = column < keys.size() ? keys.get(column) : "";
      String cell = cells.get(column);
      if (cell.isEmpty() || key.equals(SKIPPED)) {
        continue;
      }
      boolean isCutShort =
          key.equals("cost")
              && cell.contains("(")
              && StringUtils.countMatches(cell, '(') > StringUtils.countMatches(cell, ')');
      if (key.isEmpty() || (isCutShort && column + 1 < cells.size())) {
        throw new BadInputException(
            "line "
                + line
                + ": the row has more cells than the header has names; put a cost with a comma in"
                + " quotes, as in \"max(0, x - 10)\"");
      }
      if (key.startsWith(PARAM)) {
        params.put(key.substring(PARAM.length()), new Node.Scalar(cell, line));
        fields.put("params", new Node.Mapping(params, line));
      } else {
        fields.put(key, valueOf(key, cell, line));
      }
    }
    return new Node.Mapping(fields, line);
  }

  private static Node valueOf(String key, String cell, int line) {
    if (key.equals("cost") && cell.startsWith("{")) {
      try {
        return DocumentParser.yamlOrJson(cell, "", unused -> {});
      } catch (BadInputException e) {
        throw e.at("line " + line + ", within the cost");
      }
    }
    return new Node.Scalar(
        key.equals("p") && cell.contains(",") && DECIMAL_COMMA.matcher(cell).matches()
            ? cell.replace(',', '.')
            : cell,
        line);
  }
}
