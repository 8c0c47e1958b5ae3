package io.freshet.core.modbus;

import java.util.Locale;

/** How the registers of a value are to be understood. */
public enum ValueType {
  UINT16(1),
  INT16(1),
  UINT32(2),
  INT32(2),
  UINT64(4),
  INT64(4),
  FLOAT32(2),
  FLOAT64(4),
  BOOL(1),
  /** Each value states its own length. */
  STRING(0);

  final int registers;

  ValueType(int registers) {
    this.registers = registers;
  }

  boolean isFloat() {
    return this == FLOAT32 || this == FLOAT64;
  }

  boolean isSigned() {
    return this == INT16 || this == INT32 || this == INT64;
  }

  boolean isNumber() {
    return this != BOOL && this != STRING;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
