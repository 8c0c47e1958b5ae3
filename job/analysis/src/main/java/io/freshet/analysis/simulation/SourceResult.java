package io.freshet.analysis.simulation;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Airtime;

/**
 * One source's results in a run.
 *
 * @param meanCost averaged over all slots of the run, so the sources' costs sum to the fleet's
 * @param meanAge averaged over only the slots in which the source was present
 */
public record SourceResult(
    String cell,
    String id,
    double meanCost,
    double meanAge,
    long slotsPresent,
    long polls,
    long delivered,
    PollRules rules) {

  /** The units of budget that the source's polls took. Its own reports take none. */
  public Airtime airtime() {
    long answered = Math.min(polls, delivered);
    return new Airtime(answered * rules.size(), (polls - answered) * rules.missSize(), 0);
  }

  /** Returns the id for display, followed by the cell unless that is the default cell. */
  public String name() {
    return cell.equals(Source.DEFAULT_CELL) ? id : id + " (" + cell + ")";
  }

  public SourceResult with(double cost, double age, long newPolls, long newDelivered) {
    return new SourceResult(cell, id, cost, age, slotsPresent, newPolls, newDelivered, rules);
  }
}
