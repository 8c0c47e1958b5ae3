package io.freshet.core.modbus;

import java.util.Locale;

/** The four address spaces of a Modbus device. */
public enum RegisterTable {
  HOLDING,
  INPUT,
  COIL,
  DISCRETE;

  /** Whether an address holds one bit, and not a register of 16. */
  public boolean holdsBits() {
    return this == COIL || this == DISCRETE;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
