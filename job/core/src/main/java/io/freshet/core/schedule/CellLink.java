package io.freshet.core.schedule;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/** Follows the link that a cell's sources share: how much budget is left, and whether it works. */
final class CellLink {
  /** The link at the start of a slot, and the units of budget that the slot has for polls. */
  record Opening(CellLinkState state, int budget) {}

  private final int usualBudget;
  private final AirtimeLedger ledger;
  private final LinkOutageDetector outages;
  private final MeanAnswerSize answerSize = new MeanAnswerSize();

  /** The airtime totals in the last metrics. */
  private Airtime reported = Airtime.NONE;

  CellLink(FleetSettings settings) {
    this.usualBudget = settings.budget();
    this.ledger = new AirtimeLedger(settings.pollTimeout());
    this.outages = new LinkOutageDetector(settings.pollTimeout());
  }

  /**
   * Starts a tick's slot.
   *
   * @param last the command of {@code lastSlot}, if the gateway acted on it
   * @param events all else that happened since then, in order
   */
  Opening open(
      Tick tick, long lastSlot, EchoedCommand last, List<SourceEvent> events, PollLoad load) {
    int budget = tick.budget() == Tick.UNSAID ? usualBudget : tick.budget();
    answerSize.add(events);
    last.polls()
        .forEach(poll -> ledger.charge(lastSlot, poll.source(), poll.size(), poll.missSize()));
    events.forEach(this::book);
    int available = ledger.open(tick.slot(), budget, tick.slot() - lastSlot - 1);
    CellLinkState state =
        outages
            .judge(tick.slot(), last, events, answerSize.correct(load), budget)
            .withMisses(ledger.excessOfMisses(), budget > 0 ? budget : usualBudget);
    return new Opening(state, available);
  }

  private void book(SourceEvent event) {
    if (event instanceof SourceEvent.Received got && !got.mayRepeat()) {
      ledger.settle(got.receipt(), answerSize.units());
    } else if (event instanceof SourceEvent.Removed) {
      ledger.remove(event.id());
    } else if (event instanceof SourceEvent.Many many && ledger.knowsAnySource()) {
      many.events().get().forEach(this::book);
    }
  }

  Airtime airtime() {
    return ledger.totals().withoutOverdraft();
  }

  /** Returns the airtime since the last call. */
  Airtime endInterval() {
    Airtime interval = ledger.totals().minus(reported);
    reported = ledger.totals();
    return interval.withoutOverdraft();
  }

  void write(ByteWriter out) {
    ledger.write(out);
    outages.write(out);
    answerSize.write(reported.write(out));
  }

  void read(ByteReader in) {
    ledger.read(in);
    outages.read(in);
    reported = Airtime.read(in);
    answerSize.read(in);
  }
}
