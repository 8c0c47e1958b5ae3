package io.freshet.core.modbus;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import io.freshet.core.text.NodeWriter;
import io.freshet.core.text.ObjectFields;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The {@code modbus} section of a kind of device.
 *
 * @param names the names of its values, in the order written
 * @param requests what one poll sends, in order
 * @param json the section as it was written, with any inherited fields spelled out
 */
public record RegisterMap(List<String> names, List<ReadRequest> requests, String json)
    implements Serializable {
  /** The most that fits one Modbus frame. */
  static final int MOST_REGISTERS = 125;

  private static final int MAX_VALUES = 2000;
  private static final List<String> KEYS =
      List.of("values", "table", "words", "bytes", "maxRead", "maxGap");

  /** Reads the section from the JSON that {@link #merge} gives. */
  public static RegisterMap read(String json) {
    ObjectFields kind =
        ObjectFields.of(DocumentParser.json(json.getBytes(UTF_8)), "it").allowOnly(KEYS);
    int maxRead = (int) kind.wholeNumber("maxRead", 1, MOST_REGISTERS, MOST_REGISTERS);
    int maxGap = (int) kind.wholeNumber("maxGap", 0, Short.SIZE * MOST_REGISTERS, 0);
    Map<String, Node> written = ObjectFields.of(kind.get("values"), "values").entries();
    if (written.isEmpty() || written.size() > MAX_VALUES) {
      throw new BadInputException(
          "values must name from 1 to " + MAX_VALUES + " values, as in {volts: {at: 0}}");
    }
    RegisterValueReader reader = new RegisterValueReader(kind, maxRead);
    List<RegisterValue> values = new ArrayList<>();
    written.forEach((name, value) -> values.add(reader.read(name, value)));
    return new RegisterMap(
        List.copyOf(written.keySet()), ReadRequest.plan(values, maxRead, maxGap), json);
  }

  /**
   * Lays a kind's own section over the one that it inherits through {@code like}, if any, and
   * returns the result as JSON. A null takes an inherited field or value away.
   */
  public static String merge(@Nullable String inheritedJson, Node own) {
    return NodeWriter.json(
        inheritedJson == null
            ? own
            : overlay(DocumentParser.json(inheritedJson.getBytes(UTF_8)), own));
  }

  private static Node overlay(Node below, Node above) {
    if (!(below instanceof Node.Mapping base && above instanceof Node.Mapping changes)) {
      return above;
    }
    Map<String, Node> merged = new LinkedHashMap<>(base.entries());
    changes.entries().forEach((key, node) -> merged.merge(key, node, RegisterMap::overlay));
    merged.values().removeIf(Node.Null.class::isInstance);
    return new Node.Mapping(merged, above.line());
  }
}
