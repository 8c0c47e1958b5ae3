package io.freshet.cli.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.program.JsonPrinter;
import java.io.PrintWriter;

/** Builds and prints the documents of {@code --json}. */
public final class JsonTrees {
  private JsonTrees() {}

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  /** JSON has no infinity, so a value that has overflowed is printed as the largest double. */
  public static double finite(double value) {
    return Math.min(value, Double.MAX_VALUE);
  }

  /** Adds {@code "saturated": true} if any of the values has overflowed. */
  public static ObjectNode markOverflow(ObjectNode json, double... values) {
    for (double value : values) {
      if (value > Double.MAX_VALUE) {
        json.put("saturated", true);
      }
    }
    return json;
  }

  public static void print(PrintWriter out, JsonNode document) {
    JsonPrinter.print(out, json -> new ObjectMapper().writeTree(json, document));
  }
}
