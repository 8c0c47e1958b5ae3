package io.freshet.core.schedule;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.PolicyFactory;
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
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A fixed share of a cell's sources, with their ages, costs and polls in flight. For each slot it
 * applies what has happened to them, and names those with the highest scores.
 */
public final class Shard implements PagedState {
  /** A report visits this many sources at a time, which takes a few tenths of a millisecond. */
  public static final int REPORT_SLICE_ROWS = 4096;

  /** Up to this budget, {@link #prepareNextSlot} is too quick to be worth deferring to a timer. */
  private static final int FEW_POLLS = 8;

  private final int pollTimeout;
  private final SlotLength slotLength;
  private final RankedSources ranked;
  private final SourceTable sources;
  private final IdCache ids;
  private final CostLedger ledger;
  private final ExtraSourceFields extraFields;
  private @Nullable MetricsScan scan;
  private long lastSlot;
  private int lastBudget;
  private boolean isPrepared = true;

  public Shard(FleetSettings settings) {
    this(settings, Policies.named(settings.policy()));
  }

  public Shard(FleetSettings settings, PolicyFactory policy) {
    this(settings, policy, Math.max(64, 16 * settings.budget()));
  }

  Shard(FleetSettings settings, PolicyFactory policy, int cachedIds) {
    this.pollTimeout = settings.pollTimeout();
    this.slotLength = settings.slotLength();
    this.ranked = new RankedSources(settings, policy);
    this.sources = ranked.sources();
    this.ids = new IdCache(sources.ids(), cachedIds);
    this.ledger = new CostLedger(sources);
    this.extraFields = new ExtraSourceFields(sources.store());
  }

  /** Loads a stored shard under the policy that it was saved with, so that it can be inspected. */
  public static Shard asSaved(Map<Integer, byte[]> pages) {
    String policy = StateFormat.open(pages.get(HEADER)).readString();
    Shard shard = new Shard(FleetSettings.DEFAULTS.withPolicy(policy));
    shard.load(pages);
    return shard;
  }

  /**
   * Applies a batch of a slot's events. After the slot's last batch, it passes its top sources to
   * {@code out}, and starts a metrics report if one is due, which {@link #continueReport}
   * completes.
   *
   * @param reports is given the report of an earlier slot, if a new one is due before it was done
   */
  public void process(ShardEvents batch, Consumer<TopSources> out, Consumer<ShardReport> reports) {
    prepareNextSlot();
    SlotPlan plan = batch.plan();
    ranked.policy().onSlot(plan.link());
    reportBeforeChanging(() -> batch.events().stream().mapToInt(event -> ids.find(event.id())));
    batch.events().forEach(event -> apply(event, plan));
    if (!batch.last()) {
      return;
    }
    lastSlot = plan.slot();
    reportBeforeChanging(() -> ranked.polledThrough(lastSlot - pollTimeout));
    ranked.timeOutPollsThrough(lastSlot - pollTimeout);
    TopSources top = TopSources.withinBudget(plan, bestSources(plan.budget()));
    out.accept(top);
    isPrepared = false;
    lastBudget = plan.budget();
    if (plan.counts() != null) {
      finishReport(reports);
      scan = MetricsScan.start(ranked, ledger, top);
    }
  }

  /** The best-scoring sources of the last slot. Call it before {@link #prepareNextSlot}. */
  public List<TopSources.Candidate> bestSources(int wanted) {
    Shortlist best = ranked.best(lastSlot, wanted);
    List<TopSources.Candidate> candidates = new ArrayList<>(best.size());
    for (int place = 0; place < best.size() && best.score(place) != Score.WITHHELD; place++) {
      int row = best.row(place);
      PollRules rules = ranked.policy().asLearned(row, sources.rules(row));
      candidates.add(
          new TopSources.Candidate(
              ids.id(row),
              best.score(place),
              best.tieKey(place),
              sources.age(row, lastSlot),
              rules.size(),
              rules.missSize()));
    }
    return candidates;
  }

  /** Ranks the next slot in advance. If this is not called between slots, the next tick does it. */
  public void prepareNextSlot() {
    if (!isPrepared) {
      isPrepared = true;
      ranked.prepare(lastSlot + 1, ids::id);
    }
  }

  /** Whether preparing the next slot and finishing the metrics would delay other work much. */
  public boolean hasLongUpkeep() {
    return sources.ids().size() > REPORT_SLICE_ROWS && (isReporting() || lastBudget > FEW_POLLS);
  }

  public boolean isReporting() {
    return scan != null;
  }

  /** Adds up to {@code rows} sources to the metrics report, and emits it once it is complete. */
  public void continueReport(int rows, Consumer<ShardReport> out) {
    ShardReport report = scan == null ? null : scan.advance(rows);
    if (report != null) {
      scan = null;
      out.accept(report);
    }
  }

  public void finishReport(Consumer<ShardReport> out) {
    while (isReporting()) {
      continueReport(REPORT_SLICE_ROWS, out);
    }
  }

  /**
   * Lets a report in progress visit these rows before they change, so that it sees them as they
   * were in the reported slot.
   */
  private void reportBeforeChanging(Supplier<IntStream> rows) {
    if (scan != null) {
      scan.visitFirst(rows.get());
    }
  }

  private void apply(SourceEvent event, SlotPlan plan) {
    int row = ids.find(event.id());
    if (row == IdTable.ABSENT) {
      // An unknown source is either joining, or was removed and its late events are ignored.
      if (event instanceof SourceEvent.Put put) {
        Source source = put.source().at(slotLength);
        int joined = ranked.join(source, put.inForce());
        ledger.open(joined, put.inForce());
        extraFields.put(joined, source);
      }
    } else if (event instanceof SourceEvent.Polled poll) {
      ranked.startPoll(row, poll.slot());
    } else if (event instanceof SourceEvent.Received received) {
      receive(row, received, plan);
    } else if (event instanceof SourceEvent.Put put) {
      revise(row, put.source(), put.inForce());
    } else if (event instanceof SourceEvent.Removed) {
      ledger.settleBefore(row, event.inForce());
      ids.forget(event.id(), row);
      extraFields.remove(row);
      ranked.remove(row);
    }
  }

  private void revise(int row, Source written, long inForce) {
    Source source = written.at(slotLength);
    ledger.settleBefore(row, inForce);
    ranked.revise(row, source);
    extraFields.put(row, source);
  }

  /** Converts a source's durations to slots again, after a restart with another slot length. */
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
            extraFields.endpoint(row),
            extraFields.timeBased(row)),
        lastSlot + 1);
  }

  private void receive(int row, SourceEvent.Received event, SlotPlan plan) {
    Receipt receipt = event.receipt();
    if (receipt.delivered() && receipt.sampled() > sources.sample(row)) {
      ledger.settleBefore(row, event.inForce());
    }
    // This may be a duplicate, so the policy learns from it only if it is its source's newest.
    if (event.mayRepeat() && receipt.slot() <= ranked.lastReceiptSlot(row)) {
      ranked.updateAge(row, receipt);
      return;
    }
    boolean countedAsMiss = receipt.polled() + pollTimeout <= plan.previousSlot();
    boolean endsPoll = ranked.receive(row, receipt, countedAsMiss);
    if (receipt.delivered()) {
      ledger.countDelivery(endsPoll);
    }
  }

  public RankedSources ranked() {
    return ranked;
  }

  public ExtraSourceFields extraFields() {
    return extraFields;
  }

  /** The slot decided last. */
  public long lastSlot() {
    return lastSlot;
  }

  /** What the policy has learned of every source. */
  Metrics.Health health() {
    LinkHealthCollector health =
        new LinkHealthCollector(sources, ranked.policy(), lastSlot, Limits.SOURCES);
    sources.ids().rows().forEach(health::add);
    return health.result();
  }

  @Override
  public void save(BiConsumer<Integer, byte[]> pages) {
    ByteWriter header = StateFormat.newPage();
    ranked.write(header);
    ledger.write(header);
    header.writeLong(lastSlot).writeBoolean(scan != null);
    if (scan != null) {
      scan.write(header);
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
    scan = header.readBoolean() ? MetricsScan.read(ranked, ledger, header) : null;
    int[] retimed =
        sources
            .ids()
            .rows()
            .filter(row -> extraFields.timeBased(row).differsAt(slotLength))
            .toArray();
    reportBeforeChanging(() -> Arrays.stream(retimed));
    Arrays.stream(retimed).forEach(this::followSlotLength);
  }

  @Override
  public void reclaimPages() {
    sources.store().reclaim();
  }
}
