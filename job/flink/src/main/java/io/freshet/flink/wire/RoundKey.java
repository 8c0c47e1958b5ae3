package io.freshet.flink.wire;

/**
 * The key of the window that sums one slot's metrics. Savepoints forbid renaming it or its fields.
 *
 * @param metrics always true; kept so that savepoints stay readable
 */
public record RoundKey(String cell, long serial, boolean metrics) {

  /** The hash of the cell alone, so that all its windows go to one task and close in order. */
  @Override
  public int hashCode() {
    return cell.hashCode();
  }
}
