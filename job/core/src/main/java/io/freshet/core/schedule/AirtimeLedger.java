package io.freshet.core.schedule;

import io.freshet.core.message.Airtime;
import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Charges a cell's polls to its budget, and adds up where the link's time went.
 *
 * <p>A poll is charged its {@code size} when it is commanded. When its outcome is known, that
 * figure is replaced by what the poll took: the size in its receipt, or else {@code missSize} for a
 * miss. The difference is added to the {@link BudgetAccount}'s debt, or taken off it.
 */
public final class AirtimeLedger {
  private final int pollTimeout;
  private final BudgetAccount account = new BudgetAccount();
  private final RecentMisses misses = new RecentMisses();

  /** The polls whose outcome is not known yet, by source, the oldest first. */
  private final Map<String, ChargedPoll> inFlight = new LinkedHashMap<>();

  private long answered;
  private long missed;

  /** The budget of all slots so far, less all charges. Skipped slots could overflow a long. */
  private double unspent;

  public AirtimeLedger(int pollTimeout) {
    this.pollTimeout = pollTimeout;
  }

  /** Charges a poll that was commanded in the slot that was opened last. */
  public void charge(long slot, String source, int size, int missSize) {
    // Removing it first moves a source that is polled again to the end.
    inFlight.remove(source);
    inFlight.put(source, new ChargedPoll(slot, size, missSize));
    spend(size);
  }

  /**
   * Replaces a poll's charge by what it took.
   *
   * @param usualSize the size to assume for the answer to a poll that no command named
   */
  public void settle(Receipt receipt, int usualSize) {
    boolean isMeasured = receipt.size() != Receipt.UNMEASURED;
    ChargedPoll poll = inFlight.get(receipt.source());
    int units = Math.max(0, receipt.size());
    if (poll != null && receipt.polled() >= poll.slot()) {
      inFlight.remove(receipt.source());
      units = isMeasured ? units : receipt.delivered() ? poll.size() : poll.missSize();
      spend(units - poll.size());
    } else {
      poll = misses.takeTimedOut(receipt);
      if (poll != null) {
        missed -= poll.missSize();
        units = isMeasured ? units : poll.missSize();
        spend(units - poll.missSize());
      } else {
        // The gateway polled by itself, in time that it had to spare. That makes no debt.
        unspent -= units;
      }
    }
    if (receipt.delivered()) {
      answered += units;
      misses.remove(receipt.source());
    } else if (units > 0) {
      missed += units;
      int size = poll == null ? usualSize : poll.size();
      misses.put(receipt.source(), new ChargedPoll(receipt.polled(), size, units), false);
    }
  }

  /** Forgets a source that has left the cell. */
  public void remove(String source) {
    inFlight.remove(source);
    misses.remove(source);
  }

  /** Whether {@link #remove} could have anything to do. */
  boolean knowsAnySource() {
    return !inFlight.isEmpty() || !misses.isEmpty();
  }

  /**
   * Starts a slot, charges the polls that time out in it, and returns the units that it has left.
   *
   * @param skipped the slots before it that had no tick
   */
  public int open(long slot, int budget, long skipped) {
    account.open(budget, skipped);
    unspent += (skipped + 1.0) * budget;
    for (var oldest = inFlight.entrySet().iterator(); oldest.hasNext(); ) {
      Map.Entry<String, ChargedPoll> entry = oldest.next();
      ChargedPoll poll = entry.getValue();
      if (poll.slot() + pollTimeout > slot) {
        break;
      }
      misses.put(entry.getKey(), poll, true);
      missed += poll.missSize();
      spend(poll.missSize() - poll.size());
      oldest.remove();
    }
    return (int) Math.max(0, Math.min(budget, account.balance()));
  }

  private void spend(long units) {
    account.spend(units);
    unspent -= (double) units;
  }

  /** See {@link RecentMisses#excessUnits}. */
  long excessOfMisses() {
    return misses.excessUnits();
  }

  /** The totals up to the slot that was just opened. Polls in flight are in none of the three. */
  Airtime totals() {
    return new Airtime(answered, missed, (long) (unspent - (double) account.balance()));
  }

  void write(ByteWriter out) {
    account.write(out);
    out.writeLong(answered).writeLong(missed).writeDouble(unspent);
    out.writeList(
        inFlight.entrySet(), (poll, to) -> poll.getValue().write(to.writeString(poll.getKey())));
    misses.write(out);
  }

  /** State format 2 had only the account, so the totals then count from the restore. */
  void read(ByteReader in) {
    account.read(in);
    if (in.version() > 2) {
      answered = in.readLong();
      missed = in.readLong();
      unspent = in.readDouble();
      for (int left = in.readInt(); left > 0; left--) {
        inFlight.put(in.readString(), ChargedPoll.read(in));
      }
      misses.read(in);
    } else {
      unspent = account.hasOpened() ? (double) account.balance() : 0;
    }
  }
}
