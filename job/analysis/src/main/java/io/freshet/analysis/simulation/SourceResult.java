package io.freshet.analysis.simulation;

import io.freshet.core.fleet.Source;

/**
 * How one source fared.
 *
 * @param meanCost its cost averaged over all slots of the run, so that the sources' add up
 * @param meanAge its age averaged over the {@code slotsPresent} in which it counted
 */
public record SourceResult(
    String cell,
    String id,
    double meanCost,
    double meanAge,
    long slotsPresent,
    long polls,
    long delivered) {
  /** The id, and the cell too unless that is the default one. */
  public String name() {
    return cell.equals(Source.DEFAULT_CELL) ? id : id + " (" + cell + ")";
  }

  /** The same source over the same slots, with other figures. */
  public SourceResult with(double cost, double age, long newPolls, long newDelivered) {
    return new SourceResult(cell, id, cost, age, slotsPresent, newPolls, newDelivered);
  }
}
