package io.freshet.core.schedule;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.PolicyFactory;
import io.freshet.core.policy.SourceBookkeeping;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Ranker;
import io.freshet.core.rank.Shortlist;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.PageKind;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * A shard's sources with their ages, ranked by a policy. Each source is in one of three states: it
 * is in the {@link Ranker}, it rests because its {@link PollRules} forbid a poll for now, or it has
 * a poll in flight that awaits a receipt or a time-out.
 */
public final class RankedSources {
  /** A new source counts as last polled this long ago, so that no {@code minInterval} delays it. */
  private static final long LONG_AGO = Limits.MIN_INTERVAL;

  private final SourceTable sources = new SourceTable();
  private final IdTable ids = sources.ids();
  private final SourceBookkeeping history = sources.history();
  private final String policyName;
  private final Policy policy;
  private final Ranker ranker;

  /** The slot of each poll in flight, by row, oldest first. */
  private final Int2LongLinkedOpenHashMap inFlight;

  private final IneligibleSources resting = new IneligibleSources();
  private int capacity;

  public RankedSources(FleetSettings settings, PolicyFactory factory) {
    this.policyName = settings.policy();
    this.policy = factory.create(sources);
    this.ranker = new Ranker(sources, policy);
    // The map never shrinks below its first size, so a slot of the usual budget rehashes nothing.
    this.inFlight = new Int2LongLinkedOpenHashMap(2 * settings.budget());
  }

  public SourceTable sources() {
    return sources;
  }

  public Policy policy() {
    return policy;
  }

  public String policyName() {
    return policyName;
  }

  /** Adds a source that has age 1 in {@code slot}, and returns its row. */
  public int join(Source source, long slot) {
    int row = sources.add(source, slot - 1);
    makeRoom();
    history.tried.set(row, false);
    history.lastReceipt.set(row, slot - 1);
    history.lastPoll.set(row, slot - LONG_AGO);
    policy.onJoin(row);
    place(row);
    return row;
  }

  /** Changes a source's cost, {@code p} and rules. It keeps its age. */
  void revise(int row, Source source) {
    double formerP = sources.statedP(row);
    sources.describe(row, source);
    policy.onRevise(row, formerP);
    rankAgain(row);
  }

  void remove(int row) {
    ranker.remove(row);
    resting.remove(row);
    inFlight.remove(row);
    sources.remove(row);
  }

  void startPoll(int row, long slot) {
    inFlight.putAndMoveToLast(row, slot);
    history.lastPoll.raise(row, slot);
    ranker.remove(row);
    resting.remove(row);
  }

  /**
   * Applies a receipt to the source's poll in flight, to the policy's beliefs and to the age.
   * Returns whether it ended such a poll.
   */
  public boolean receive(int row, Receipt receipt, boolean countedAsMiss) {
    boolean endsPoll = receipt.polled() >= inFlight.getOrDefault(row, Long.MAX_VALUE);
    if (endsPoll) {
      inFlight.remove(row);
    }
    history.lastReceipt.raise(row, receipt.slot());
    // The gateway may have polled the source without a command from the job.
    history.lastPoll.raise(row, receipt.polled());
    policy.onReceipt(row, receipt, countedAsMiss);
    updateAge(row, receipt);
    return endsPoll;
  }

  /** Updates only the age from a receipt, so applying the same receipt twice is harmless. */
  void updateAge(int row, Receipt receipt) {
    if (receipt.delivered() && receipt.sampled() > sources.sample(row)) {
      sources.setSample(row, receipt.sampled());
    }
    rankAgain(row);
  }

  long lastReceiptSlot(int row) {
    return history.lastReceipt.get(row);
  }

  /** The rows with a poll in flight from {@code slot} or earlier. */
  IntStream polledThrough(long slot) {
    return inFlight.keySet().intStream().takeWhile(row -> inFlight.get(row) <= slot);
  }

  /** Counts the unanswered polls of {@code slot} and before as misses. */
  void timeOutPollsThrough(long slot) {
    while (!inFlight.isEmpty() && inFlight.get(inFlight.firstIntKey()) <= slot) {
      int row = inFlight.firstIntKey();
      policy.onTimeout(row, inFlight.removeFirstLong());
      rankAgain(row);
    }
  }

  /** The best rows that may be polled, valid until the next call. */
  public Shortlist best(long slot, int wanted) {
    resting.wake(slot, ranker::update);
    return ranker.best(slot, Math.min(wanted, ids.size() - inFlight.size() - resting.size()));
  }

  private void rankAgain(int row) {
    history.tried.set(row, true);
    if (!inFlight.containsKey(row)) {
      place(row);
    }
  }

  /** Puts a row with no poll in flight into the ranker, or aside until its rules allow a poll. */
  private void place(int row) {
    PollRules rules = sources.rules(row);
    if (rules.push() || (rules.minInterval() > 1 && history.tried.get(row))) {
      ranker.remove(row);
      resting.add(
          row,
          rules.push()
              ? IneligibleSources.FOR_GOOD
              : history.lastPoll.get(row) + rules.minInterval());
    } else if (history.tried.get(row)) {
      resting.remove(row);
      ranker.update(row);
    } else {
      ranker.addUntried(row);
    }
  }

  /**
   * If no source may be polled because of its {@link PollRules}, the first slot in which one may be
   * polled again; otherwise 0.
   */
  long idleUntil() {
    return resting.size() < ids.size() ? 0 : resting.soonest();
  }

  /** See {@link Ranker#prepare}. */
  public void prepare(long nextSlot, IntConsumer likely) {
    ranker.prepare(nextSlot, likely);
  }

  private void makeRoom() {
    if (capacity < ids.capacity()) {
      capacity = ids.capacity();
      policy.resize(capacity);
    }
  }

  void write(ByteWriter header) {
    header
        .writeString(policyName)
        .writeList(
            inFlight.int2LongEntrySet(),
            (poll, out) -> out.writeInt(poll.getIntKey()).writeLong(poll.getLongValue()));
  }

  /** Restores saved state. If the policy has changed, ages are kept and learning starts afresh. */
  void load(ByteReader header, Map<Integer, byte[]> pages) {
    boolean samePolicy = header.readString().equals(policyName);
    for (int left = header.readInt(); left > 0; left--) {
      inFlight.put(header.readInt(), header.readLong());
    }
    sources.store().load(pages, number -> samePolicy || !PageKind.holdsBeliefs(number));
    sources.onLoaded();
    makeRoom();
    ids.rows().forEach(samePolicy ? policy::onRestore : policy::onJoin);
    ids.rows().filter(row -> !inFlight.containsKey(row)).forEach(this::place);
  }
}
