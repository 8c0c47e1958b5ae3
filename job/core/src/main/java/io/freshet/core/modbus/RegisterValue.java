package io.freshet.core.modbus;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One named value of a Modbus device, and how it is made from the registers that hold it.
 *
 * @param at the address of its first register, from 0
 * @param length how many registers it takes, or 1 for a coil or a discrete input
 * @param bit which bit of the register a {@code bool} is, or {@link #NONE} for any bit
 * @param exponentAt the address of a register with a power of ten, or {@link #NONE}
 * @param missing the contents of its registers that mean "no reading", in big-endian hexadecimal
 */
public record RegisterValue(
    String name,
    RegisterTable table,
    int at,
    ValueType type,
    int length,
    int bit,
    boolean swapsWords,
    boolean swapsBytes,
    BigDecimal scale,
    BigDecimal offset,
    int exponentAt,
    Set<String> missing)
    implements Serializable {
  static final int NONE = -1;

  /** SunSpec allows 10, and marks an exponent that is not implemented with -32,768. */
  private static final int LARGEST_EXPONENT = 30;

  /** The first address that must be read for this value. */
  int firstAddress() {
    return exponentAt == NONE ? at : Math.min(at, exponentAt);
  }

  /** The address after the last one that must be read for this value. */
  int endAddress() {
    return Math.max(at + length, exponentAt + 1);
  }

  /**
   * Returns the value as a Boolean, a String or a Number, or null if the device has no reading.
   *
   * @param data the bytes of an answer, whose first register or bit has the address {@code from}
   */
  public @Nullable Object decode(byte[] data, int from) {
    if (table.holdsBits()) {
      return ((data[(at - from) / Byte.SIZE] >> ((at - from) % Byte.SIZE)) & 1) == 1;
    }
    byte[] raw = bigEndian(data, at - from, length);
    if (missing.contains(HexFormat.of().formatHex(raw))) {
      return null;
    }
    if (type == ValueType.STRING) {
      return new String(raw, UTF_8).split("\0", 2)[0].stripTrailing();
    }
    BigInteger whole = type.isSigned() ? new BigInteger(raw) : new BigInteger(1, raw);
    if (type == ValueType.BOOL) {
      return bit == NONE ? whole.signum() != 0 : whole.testBit(bit);
    }
    int exponent =
        exponentAt == NONE ? 0 : ByteBuffer.wrap(bigEndian(data, exponentAt - from, 1)).getShort();
    if (Math.abs(exponent) > LARGEST_EXPONENT) {
      return null;
    }
    return type.isFloat() ? scaledFloat(raw, exponent) : scaledWhole(whole, exponent);
  }

  private byte[] bigEndian(byte[] data, int firstRegister, int registers) {
    byte[] ordered = new byte[2 * registers];
    for (int place = 0; place < ordered.length; place++) {
      int register = swapsWords ? registers - 1 - place / 2 : place / 2;
      ordered[place] = data[2 * (firstRegister + register) + (place + (swapsBytes ? 1 : 0)) % 2];
    }
    return ordered;
  }

  /** Decimal arithmetic keeps all 64 bits of a counter, and makes 2305 * 0.1 exactly 230.5. */
  private Number scaledWhole(BigInteger whole, int exponent) {
    if (exponentAt == NONE && scale.compareTo(BigDecimal.ONE) == 0 && offset.signum() == 0) {
      return whole;
    }
    BigDecimal value = scaled(new BigDecimal(whole), exponent).stripTrailingZeros();
    return value.setScale(Math.max(1, value.scale()), RoundingMode.UNNECESSARY);
  }

  /** A float32 is taken by its shortest digits, so that 0.1 does not become 0.10000000149. */
  private @Nullable Double scaledFloat(byte[] raw, int exponent) {
    ByteBuffer bytes = ByteBuffer.wrap(raw);
    double value =
        type == ValueType.FLOAT32
            ? Double.parseDouble(Float.toString(bytes.getFloat()))
            : bytes.getDouble();
    value =
        Double.isFinite(value) ? scaled(BigDecimal.valueOf(value), exponent).doubleValue() : value;
    return Double.isFinite(value) ? Double.valueOf(value) : null;
  }

  private BigDecimal scaled(BigDecimal raw, int exponent) {
    return raw.multiply(scale).scaleByPowerOfTen(exponent).add(offset);
  }
}
