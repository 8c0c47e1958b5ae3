package io.freshet.core.modbus;

import static io.freshet.core.modbus.RegisterValue.NONE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UserText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Reads and checks the values of one register map. Each error names its value. */
final class RegisterValueReader {
  private static final int LAST_ADDRESS = 65_535;
  private static final List<String> KEYS =
      List.of(
          "at",
          "type",
          "table",
          "words",
          "bytes",
          "bit",
          "length",
          "scale",
          "offset",
          "exponentAt",
          "missing");

  private enum Order {
    BIG,
    LITTLE
  }

  private final RegisterTable usualTable;
  private final Order usualWords;
  private final Order usualBytes;
  private final int maxRead;

  RegisterValueReader(ObjectFields kind, int maxRead) {
    this.usualTable = choice(kind, "table", RegisterTable.HOLDING);
    this.usualWords = choice(kind, "words", Order.BIG);
    this.usualBytes = choice(kind, "bytes", Order.BIG);
    this.maxRead = maxRead;
  }

  RegisterValue read(String name, Node node) {
    try {
      RegisterValue value =
          read(name, ObjectFields.of(node, "it, such as {at: 0, type: float32},").allowOnly(KEYS));
      checkExtent(value);
      return value;
    } catch (BadInputException e) {
      throw e.at("value " + UserText.quoted(name));
    }
  }

  private RegisterValue read(String name, ObjectFields fields) {
    RegisterTable table = choice(fields, "table", usualTable);
    boolean isFlag = table.holdsBits() || fields.has("bit");
    ValueType type = choice(fields, "type", isFlag ? ValueType.BOOL : ValueType.UINT16);
    if (table.holdsBits() && type != ValueType.BOOL) {
      throw new BadInputException(
          "the table %s holds bits, so the type cannot be %s; use bool, or the table holding or input"
              .formatted(table, type));
    }
    boolean isText = type == ValueType.STRING;
    refuseUnless(
        type == ValueType.BOOL && !table.holdsBits(), fields, "a bool in a register", "bit");
    refuseUnless(isText, fields, "a string", "length");
    refuseUnless(type.isNumber(), fields, "a number", "scale", "offset", "exponentAt");
    refuseUnless(!table.holdsBits(), fields, "a register", "missing");
    int length =
        isText ? (int) fields.wholeNumber("length", 1, RegisterMap.MOST_REGISTERS) : type.registers;
    return new RegisterValue(
        name,
        table,
        address(fields, "at"),
        type,
        length,
        (int) fields.wholeNumber("bit", 0, Short.SIZE - 1, NONE),
        // A device that swaps the words of its numbers still sends text in order.
        choice(fields, "words", isText ? Order.BIG : usualWords) == Order.LITTLE,
        choice(fields, "bytes", usualBytes) == Order.LITTLE,
        decimal(fields, "scale", BigDecimal.ONE),
        decimal(fields, "offset", BigDecimal.ZERO),
        fields.has("exponentAt") ? address(fields, "exponentAt") : NONE,
        missing(fields, type, length));
  }

  private void checkExtent(RegisterValue value) {
    if (value.endAddress() > LAST_ADDRESS + 1) {
      throw new BadInputException("it would end after the last address, " + LAST_ADDRESS);
    }
    if (value.exponentAt() >= value.at() && value.exponentAt() < value.at() + value.length()) {
      throw new BadInputException(
          "exponentAt is one of its own registers; give the address of the scale factor");
    }
    int registers = value.endAddress() - value.firstAddress();
    if (registers > maxRead) {
      throw new BadInputException(
          "it needs %s registers in one request%s, and maxRead allows %s"
              .formatted(
                  registers, value.exponentAt() == NONE ? "" : " with its exponent", maxRead));
    }
  }

  private static void refuseUnless(boolean fits, ObjectFields fields, String what, String... keys) {
    for (String key : keys) {
      if (!fits && fields.has(key)) {
        throw new BadInputException(
            key + " is only for " + what + "; remove it, or change the type");
      }
    }
  }

  private static <E extends Enum<E>> E choice(ObjectFields fields, String key, E otherwise) {
    if (!fields.has(key)) {
      return otherwise;
    }
    Map<String, E> byName = new LinkedHashMap<>();
    for (E choice : otherwise.getDeclaringClass().getEnumConstants()) {
      byName.put(choice.name().toLowerCase(Locale.ROOT), choice);
    }
    String word = fields.text(key);
    E chosen = byName.get(word.strip().toLowerCase(Locale.ROOT));
    if (chosen == null) {
      throw new BadInputException(
          "%s cannot be %s; use one of: %s"
              .formatted(key, UserText.quoted(word), String.join(", ", byName.keySet())));
    }
    return chosen;
  }

  private static int address(ObjectFields fields, String key) {
    return (int) fields.get(key).inDecimal().wholeNumber(key, 0, LAST_ADDRESS);
  }

  private static BigDecimal decimal(ObjectFields fields, String key, BigDecimal otherwise) {
    return fields.has(key) ? BigDecimal.valueOf(fields.get(key).number(key)) : otherwise;
  }

  private static Set<String> missing(ObjectFields fields, ValueType type, int length) {
    if (!fields.has("missing")) {
      return Set.of();
    }
    Node written = fields.get("missing");
    List<Node> all = written instanceof Node.Sequence list ? list.items() : List.of(written);
    return all.stream()
        .map(one -> HexFormat.of().formatHex(contents(one, type, 2 * length)))
        .collect(Collectors.toUnmodifiableSet());
  }

  /** The bytes that stand for a raw value. Manuals write 0x8000 or 32768 for an int16's -32768. */
  private static byte[] contents(Node raw, ValueType type, int bytes) {
    if (!(raw instanceof Node.Scalar scalar)) {
      throw new BadInputException(
          "missing must be a value or a list of them, not " + raw.describe());
    }
    if (type == ValueType.STRING) {
      return Arrays.copyOf(scalar.text().getBytes(UTF_8), bytes);
    }
    boolean isHexadecimal = !raw.inDecimal().equals(raw);
    double number = raw.inDecimal().number("missing");
    if (type.isFloat() && !isHexadecimal) {
      ByteBuffer buffer = ByteBuffer.allocate(bytes);
      return (type == ValueType.FLOAT32
              ? buffer.putFloat((float) number)
              : buffer.putDouble(number))
          .array();
    }
    int bits = Byte.SIZE * bytes;
    if (number != Math.rint(number)
        || number < -Math.scalb(1.0, bits - 1)
        || number > Math.scalb(1.0, bits)) {
      throw doesNotFit(raw, type);
    }
    BigInteger whole =
        number == 0
            ? BigInteger.ZERO
            : new BigDecimal(((Node.Scalar) raw.inDecimal()).text().strip()).toBigInteger();
    if (whole.bitLength() > bits) {
      throw doesNotFit(raw, type);
    }
    byte[] all = ByteBuffer.allocate(Long.BYTES).putLong(whole.longValue()).array();
    return Arrays.copyOfRange(all, Long.BYTES - bytes, Long.BYTES);
  }

  private static BadInputException doesNotFit(Node raw, ValueType type) {
    return new BadInputException(
        "missing has %s, which no %s can hold; give the raw value, before any scale"
            .formatted(raw.describe(), type));
  }
}
