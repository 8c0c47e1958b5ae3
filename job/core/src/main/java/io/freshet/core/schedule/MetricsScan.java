package io.freshet.core.schedule;

import io.freshet.core.fleet.IdTable;
import io.freshet.core.message.Metrics;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Shortlist;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes a shard's metrics as of one slot, a slice of its sources at a time, while later slots
 * are decided. A source that is about to change is visited first, so every figure is that of the
 * reported slot.
 */
final class MetricsScan {

  private final SourceTable sources;
  private final Policy policy;
  private final CostLedger ledger;
  private final long intervalStart;
  private final BitSet unvisited;
  private final IntArrayList batch = new IntArrayList();
  private int cursor;

  /** The figures of the sources that were visited so far. */
  private ShardReport report;

  private MetricsScan(
      RankedSources ranked,
      CostLedger ledger,
      long intervalStart,
      BitSet unvisited,
      ShardReport report) {
    this.sources = ranked.sources();
    this.policy = ranked.policy();
    this.ledger = ledger;
    this.intervalStart = intervalStart;
    this.unvisited = unvisited;
    this.report = report;
  }

  /** Starts the report for the slot of {@code top}, and with it a new reporting interval. */
  static MetricsScan start(RankedSources ranked, CostLedger ledger, TopSources top) {
    return new MetricsScan(
        ranked,
        ledger,
        ledger.intervalStart(),
        ranked.sources().ids().rowSet(),
        new ShardReport(top, ledger.endInterval(top.plan().slot())));
  }

  /** Visits rows that are about to change, unless they were visited before. */
  void visitFirst(IntStream changing) {
    changing.forEach(this::take);
    visitBatch();
  }

  /** Visits up to {@code rows} more sources. Returns the report once all have been visited. */
  @Nullable ShardReport advance(int rows) {
    for (cursor = unvisited.nextSetBit(cursor);
        cursor >= 0 && batch.size() < rows;
        cursor = unvisited.nextSetBit(cursor)) {
      take(cursor);
    }
    visitBatch();
    return cursor < 0 ? report : null;
  }

  private void take(int row) {
    if (row != IdTable.ABSENT && unvisited.get(row)) {
      unvisited.clear(row);
      batch.add(row);
    }
  }

  private void visitBatch() {
    if (batch.isEmpty()) {
      return;
    }
    long slot = report.plan().slot();
    CostTotals total = new CostTotals();
    CostTotals interval = new CostTotals();
    Shortlist costliest = Shortlist.byScoreAndId(sources, ShardMetrics.COSTLIEST);
    Shortlist stalest = Shortlist.byScoreAndId(sources, ShardMetrics.COSTLIEST);
    LinkHealthCollector health =
        new LinkHealthCollector(sources, policy, slot, Metrics.Health.LISTED);
    ShardMetrics known = report.figures();
    health.mustBeat(known.health());
    for (int i = 0; i < batch.size(); i++) {
      int row = batch.getInt(i);
      double cost = ledger.addOpenRun(row, intervalStart, slot, total, interval);
      // The bits of non-negative doubles are in the order of the values, infinity included.
      costliest.offer(row, Double.doubleToLongBits(cost));
      if (!health.add(row)) {
        stalest.offer(row, sources.age(row, slot));
      }
    }
    ShardMetrics figures =
        new ShardMetrics(
            batch.size(),
            total,
            interval,
            costliest.list(
                (row, bits) ->
                    new Metrics.Costly(
                        sources.ids().id(row),
                        Double.longBitsToDouble(bits),
                        sources.age(row, slot))),
            stalest.list((row, age) -> new Metrics.Stale(sources.ids().id(row), age)),
            health.result());
    report = new ShardReport(report.top(), known.merge(figures));
    batch.clear();
  }

  void write(ByteWriter out) {
    out.writeLong(intervalStart)
        .writeBytes(unvisited.toByteArray())
        .writeBytes(SlotCodec.write(report));
  }

  static MetricsScan read(RankedSources ranked, CostLedger ledger, ByteReader in) {
    return new MetricsScan(
        ranked,
        ledger,
        in.readLong(),
        BitSet.valueOf(in.readBytes()),
        SlotCodec.readReport(in.readBytes()));
  }
}
