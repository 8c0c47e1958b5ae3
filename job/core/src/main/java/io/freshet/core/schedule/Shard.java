package io.freshet.core.schedule;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Shortlist;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.PagedState;
import io.freshet.core.state.StateFormat;
import io.freshet.core.text.SlotLength;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A share of a cell's sources: it applies each round's events, and offers its best sources. */
public final class Shard implements PagedState {
  /** So many sources take the metrics a few tenths of a millisecond. */
  private static final int METRICS_SLICE = 4096;

  /** The upkeep for so few polls is over too soon to be worth putting off. */
  private static final int FEW_POLLS = 8;

  private final int pollTimeout;
  private final SlotLength slotLength;
  private final RankedSources ranked;
  private final SourceTable sources;
  private final IdCache ids;
  private final CostLedger ledger;
  private final ExtraSourceFields notes;
  private @Nullable MetricsScan pass;
  private long lastSlot;
  private int lastBudget;
  private boolean isPrepared = true;

  public Shard(FleetSettings settings) {
    this(settings, Math.max(64, 16 * settings.budget()));
  }

  /** A shard that keeps so many ids at hand, which is quicker but takes heap. */
  Shard(FleetSettings settings, int recentIds) {
    this.pollTimeout = settings.pollTimeout();
    this.slotLength = settings.slotLength();
    this.ranked = new RankedSources(settings);
    this.sources = ranked.sources();
    this.ids = new IdCache(sources.ids(), recentIds);
    this.ledger = new CostLedger(sources);
    this.notes = new ExtraSourceFields(sources.store());
  }

  /** A stored shard under the policy that it last ran, for a look at its sources. */
  public static Shard asSaved(Map<Integer, byte[]> pages) {
    String policy = StateFormat.open(pages.get(HEADER)).readString();
    Shard shard = new Shard(FleetSettings.DEFAULTS.withPolicy(policy));
    shard.load(pages);
    return shard;
  }

  /**
   * Applies a frame, and gives the shard's offer if that completes the round. If the round reports
   * metrics, the same offer follows with them from {@link #continueMetrics}.
   */
  public void process(ShardEvents frame, Consumer<TopSources> out) {
    prepare();
    SlotPlan round = frame.round();
    ranked.policy().onRound(round.link());
    beforeChangeTo(rows -> frame.events().forEach(on -> rows.accept(ids.find(on.id()))));
    for (SourceEvent event : frame.events()) {
      apply(event, round);
    }
    if (!frame.last()) {
      return;
    }
    lastSlot = round.slot();
    beforeChangeTo(rows -> ranked.forEachPolledThrough(lastSlot - pollTimeout, rows));
    ranked.timeOutPollsThrough(lastSlot - pollTimeout);
    TopSources offer = offer(round);
    out.accept(offer);
    isPrepared = false;
    lastBudget = round.budget();
    if (round.counts() != null) {
      finishMetrics(out);
      pass = MetricsScan.start(ranked, ledger, offer);
    }
  }

  private TopSources offer(SlotPlan round) {
    Shortlist best = ranked.best(lastSlot, round.budget());
    List<TopSources.Candidate> candidates = new ArrayList<>(best.size());
    for (int place = 0; place < best.size(); place++) {
      int row = best.row(place);
      candidates.add(
          new TopSources.Candidate(
              ids.id(row),
              best.score(place),
              best.tieKey(place),
              sources.age(row, lastSlot),
              sources.rules(row).size()));
    }
    return new TopSources(round, TopSources.withinBudget(candidates, round.budget()), null);
  }

  /**
   * Does the ranking's upkeep since the last round. If nobody calls it, the next frame waits for
   * it.
   */
  public void prepare() {
    if (!isPrepared) {
      isPrepared = true;
      ranked.prepare(lastSlot + 1, ids::id);
    }
  }

  /** Whether the upkeep and metrics that are left take long enough to delay other work. */
  public boolean hasLongWork() {
    boolean fillsSeveralSlices = sources.ids().size() > METRICS_SLICE;
    return fillsSeveralSlices && (owesMetrics() || lastBudget > FEW_POLLS);
  }

  /** Whether the metrics of some slot are still being worked out. */
  public boolean owesMetrics() {
    return pass != null;
  }

  /** Visits a slice of the sources for the metrics, and gives those if they are then complete. */
  public void continueMetrics(Consumer<TopSources> out) {
    continueMetrics(METRICS_SLICE, out);
  }

  /** The same for a slice of another size. */
  public void continueMetrics(int rows, Consumer<TopSources> out) {
    TopSources report = pass == null ? null : pass.advance(rows);
    if (report != null) {
      pass = null;
      out.accept(report);
    }
  }

  /** Does all the work on the metrics that is left. */
  public void finishMetrics(Consumer<TopSources> out) {
    while (owesMetrics()) {
      continueMetrics(out);
    }
  }

  private void beforeChangeTo(Consumer<IntConsumer> rows) {
    if (pass != null) {
      pass.visitFirst(rows);
    }
  }

  private void apply(SourceEvent event, SlotPlan round) {
    int row = ids.find(event.id());
    if (row == IdTable.ABSENT) {
      // The last poll and receipt of a source that has left change nothing.
      if (event instanceof SourceEvent.Put put) {
        Source source = put.source().at(slotLength);
        int joined = ranked.join(source, put.inForce());
        ledger.open(joined, put.inForce());
        notes.put(joined, source);
      }
    } else if (event instanceof SourceEvent.Polled poll) {
      ranked.startPoll(row, poll.slot());
    } else if (event instanceof SourceEvent.Received received) {
      receive(row, received, round);
    } else if (event instanceof SourceEvent.Put put) {
      revise(row, put.source(), put.inForce());
    } else {
      ledger.settleBefore(row, event.inForce());
      ids.forget(event.id(), row);
      notes.remove(row);
      ranked.remove(row);
    }
  }

  private void revise(int row, Source written, long inForce) {
    Source source = written.at(slotLength);
    ledger.settleBefore(row, inForce);
    ranked.revise(row, source);
    notes.put(row, source);
  }

  /** What was written in time keeps its meaning if the job comes back with another slot length. */
  private void followSlotLength(int row) {
    Cost cost = new Cost(sources.weight(row), sources.shape(row));
    revise(
        row,
        new Source(
            "",
            sources.ids().id(row),
            cost,
            sources.statedP(row),
            sources.rules(row),
            notes.endpoint(row),
            notes.inTime(row)),
        lastSlot + 1);
  }

  private void receive(int row, SourceEvent.Received event, SlotPlan round) {
    Receipt receipt = event.receipt();
    if (receipt.delivered() && receipt.sampled() > sources.sample(row)) {
      ledger.settleBefore(row, event.inForce());
    }
    // A very old receipt counts as an outcome only if it is newer than all of its source's others.
    if (event.mayRepeat() && receipt.slot() <= ranked.lastReceiptSlot(row)) {
      ranked.updateAge(row, receipt);
      return;
    }
    boolean countedAsMiss = receipt.polled() + pollTimeout <= round.previousSlot();
    boolean endsPoll = ranked.receive(row, receipt, countedAsMiss);
    if (receipt.delivered()) {
      ledger.countDelivery(endsPoll);
    }
  }

  public RankedSources ranked() {
    return ranked;
  }

  public ExtraSourceFields notes() {
    return notes;
  }

  /** The slot decided last. */
  public long lastSlot() {
    return lastSlot;
  }

  /** What the policy has learned of every source. */
  Metrics.Health health() {
    LinkHealthList health = new LinkHealthList(sources, ranked.policy(), lastSlot, Limits.SOURCES);
    sources.ids().rows().forEach(health::add);
    return health.result();
  }

  @Override
  public void save(BiConsumer<Integer, byte[]> pages) {
    ByteWriter header = StateFormat.newPage();
    ranked.write(header);
    ledger.write(header);
    header.writeLong(lastSlot).writeBoolean(pass != null);
    if (pass != null) {
      pass.write(header);
    }
    pages.accept(HEADER, header.toBytes());
    sources.store().save(pages);
  }

  @Override
  public void load(Map<Integer, byte[]> pages) {
    ByteReader header = StateFormat.open(pages.get(HEADER));
    ranked.load(header, pages);
    ledger.read(header);
    lastSlot = header.readLong();
    pass = header.readBoolean() ? MetricsScan.read(ranked, ledger, header) : null;
    int[] retimed =
        sources.ids().rows().filter(row -> notes.inTime(row).differsAt(slotLength)).toArray();
    beforeChangeTo(rows -> Arrays.stream(retimed).forEach(rows));
    Arrays.stream(retimed).forEach(this::followSlotLength);
  }

  @Override
  public void reclaimPages() {
    sources.store().reclaim();
  }
}
