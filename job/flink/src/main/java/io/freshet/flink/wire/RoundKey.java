package io.freshet.flink.wire;

/**
 * The key of the window that gathers one slot's metrics. Savepoints fix its name and fields.
 *
 * @param metrics always true
 */
public record RoundKey(String cell, long serial, boolean metrics) {

  /** The hash of the cell alone, so that all its windows go to one task and close in order. */
  @Override
  public int hashCode() {
    return cell.hashCode();
  }
}
