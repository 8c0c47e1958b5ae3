package io.freshet.core.text;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Typed access to the fields of an object. A field that is null counts as left out. */
public final class ObjectFields {
  private static final Set<String> TRUE = Set.of("true", "1", "1.0", "yes");
  private static final Set<String> FALSE = Set.of("false", "0", "0.0", "no");

  private final Map<String, Node> entries;

  private ObjectFields(Map<String, Node> entries) {
    this.entries = entries;
  }

  /** The fields of {@code node}. Error messages refer to it as {@code name}. */
  public static ObjectFields of(Node node, String name) {
    if (node instanceof Node.Mapping mapping) {
      return new ObjectFields(mapping.entries());
    }
    throw new BadInputException(
        name + " must be an object with named fields, not " + node.describe());
  }

  /** Throws if the object has a key that is not in {@code known}, and suggests a correction. */
  public ObjectFields allowOnly(List<String> known) {
    for (String key : entries.keySet()) {
      if (!known.contains(key)) {
        throw new BadInputException(
            "unknown key " + UserText.quoted(key) + "; " + cure(key, known));
      }
    }
    return this;
  }

  private static String cure(String key, List<String> known) {
    if (key.contains(":")) {
      return "put a space after the colon";
    }
    if (key.contains(")")) {
      return "inside braces a comma ends a value, so put the cost in quotes, as in cost: \"max(0, x"
          + " - 10)\"";
    }
    // In {p: 0,9} the comma ends the value, and what follows it becomes a key.
    return !key.isEmpty() && Character.isDigit(key.charAt(0))
        ? "write numbers with a decimal point and no commas, as in 0.9"
        : UserText.suggestion(key, known);
  }

  /** Every field as written, the null ones too. */
  public Map<String, Node> entries() {
    return entries;
  }

  public boolean has(String key) {
    Node node = entries.get(key);
    return node != null && !(node instanceof Node.Null);
  }

  public Node get(String key) {
    Node node = entries.get(key);
    if (node == null || node instanceof Node.Null) {
      throw new BadInputException("the field '" + key + "' is missing; add it");
    }
    return node;
  }

  public String text(String key) {
    if (entries.get(key) instanceof Node.Null word && !word.text().isEmpty()) {
      return word.text();
    }
    Node node = get(key);
    if (node instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    throw new BadInputException(key + " must be text, not " + node.describe());
  }

  public long wholeNumber(String key, long least, long most) {
    return get(key).wholeNumber(key, least, most);
  }

  public long wholeNumber(String key, long least, long most, long otherwise) {
    return has(key) ? wholeNumber(key, least, most) : otherwise;
  }

  public boolean flag(String key) {
    Node node = get(key);
    String word =
        node instanceof Node.Scalar scalar ? scalar.text().strip().toLowerCase(Locale.ROOT) : "";
    if (!TRUE.contains(word) && !FALSE.contains(word)) {
      throw new BadInputException(key + " must be true or false, not " + node.describe());
    }
    return TRUE.contains(word);
  }

  /** Whether an optional flag is there and true. */
  public boolean isSet(String key) {
    return has(key) && flag(key);
  }
}
