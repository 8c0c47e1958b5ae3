package io.freshet.core.text;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A value from a YAML or JSON document. Scalars keep the text as it was written, so that the field
 * decides what it means: the id {@code 007} stays text, and the slot {@code "7"} is a number.
 */
public sealed interface Node {
  /** The line on which the value starts, counted from 1. */
  int line();

  /** A number, word or quoted text. */
  record Scalar(String text, int line) implements Node {}

  /** An explicit null. {@code text} is its spelling, which may be empty. */
  record Null(String text, int line) implements Node {}

  /** A list. */
  record Sequence(List<Node> items, int line) implements Node {}

  /** An object, with its keys in the order written. */
  record Mapping(Map<String, Node> entries, int line) implements Node {}

  /**
   * Describes the value in a few words, for an error message such as "must be a number, not a
   * list".
   */
  default String describe() {
    if (this instanceof Scalar scalar) {
      return UserText.quoted(scalar.text());
    }
    if (this instanceof Null) {
      return "nothing";
    }
    return this instanceof Sequence ? "a list" : "an object";
  }

  /** The value as a finite number. Error messages refer to it as {@code name}. */
  default double number(String name) {
    double value = decimal(name, "a number").doubleValue();
    if (Double.isInfinite(value)) {
      throw new BadInputException(name + " is too large: " + describe() + "; stay below 1e308");
    }
    return value;
  }

  /** The value as a whole number within the inclusive bounds. */
  default long wholeNumber(String name, long least, long most) {
    BigDecimal value = decimal(name, "a whole number");
    if (value.compareTo(BigDecimal.valueOf(least)) < 0
        || value.compareTo(BigDecimal.valueOf(most)) > 0
        || (value.scale() > 0 && value.stripTrailingZeros().scale() > 0)) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "%s must be a whole number from %d to %d, not %s",
              name,
              least,
              most,
              describe()));
    }
    return value.signum() == 0 ? 0 : value.longValue();
  }

  default List<Node> list(String name) {
    if (this instanceof Sequence sequence) {
      return sequence.items();
    }
    throw new BadInputException(name + " must be a list, not " + describe());
  }

  /** The same value, with a hexadecimal number such as {@code 0x48} written in decimal. */
  default Node inDecimal() {
    return this instanceof Scalar scalar && scalar.text().matches("0[xX]\\p{XDigit}{1,32}")
        ? new Scalar(new BigInteger(scalar.text().substring(2), 16).toString(), line())
        : this;
  }

  private BigDecimal decimal(String name, String expected) {
    String hint = "";
    if (this instanceof Scalar scalar && scalar.text().length() <= 400) {
      try {
        return new BigDecimal(scalar.text().strip());
      } catch (NumberFormatException e) {
        hint =
            scalar.text().matches("[0-9.,_ ]+%?")
                ? "; write digits and a decimal point only, as in 0.9"
                : "";
      }
    }
    throw new BadInputException(name + " must be " + expected + ", not " + describe() + hint);
  }
}
