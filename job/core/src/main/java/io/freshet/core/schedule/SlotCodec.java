package io.freshet.core.schedule;

import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.StateFormat;
import io.freshet.core.text.SlotLength;

/**
 * The bytes in which a slot's events, top sources and reports travel between Flink tasks. A
 * checkpoint can hold a report, so its layout is part of the {@link StateFormat}. No checkpoint
 * holds events, so their layout may change freely.
 */
public final class SlotCodec {
  private static final int POLLED = 0;
  private static final int RECEIVED = 1;
  private static final int PUT = 2;
  private static final int REMOVED = 3;

  private SlotCodec() {}

  public static byte[] write(ShardEvents batch) {
    ByteWriter out = new ByteWriter();
    write(batch.plan(), out);
    CostCodec costs = new CostCodec();
    out.writeInt(batch.shard())
        .writeList(batch.events(), (event, to) -> write(event, costs, to))
        .writeBoolean(batch.last());
    return out.toBytes();
  }

  public static ShardEvents readEvents(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    SlotPlan plan = readPlan(in);
    CostCodec costs = new CostCodec();
    return new ShardEvents(
        plan,
        in.readInt(),
        in.readList(from -> readEvent(plan.cell(), costs, from)),
        in.readBoolean());
  }

  public static byte[] write(TopSources top) {
    return write(top, StateFormat.newPage()).toBytes();
  }

  private static ByteWriter write(TopSources top, ByteWriter out) {
    write(top.plan(), out);
    return out.writeList(
        top.best(),
        (one, to) ->
            to.writeString(one.id())
                .writeLong(one.score())
                .writeLong(one.tieKey())
                .writeLong(one.age())
                .writeInt(one.size())
                .writeInt(one.missSize()));
  }

  public static byte[] write(ShardReport report) {
    ByteWriter out = write(report.top(), StateFormat.newPage());
    ShardMetrics figures = report.figures();
    figures.total().write(out.writeLong(figures.sources()));
    figures.interval().write(out);
    out.writeList(
        figures.costliest(),
        (one, to) -> to.writeString(one.id()).writeDouble(one.totalCost()).writeLong(one.age()));
    out.writeList(figures.stalest(), (one, to) -> to.writeString(one.id()).writeLong(one.age()));
    out.writeLong(figures.health().suspectedDeadCount());
    out.writeList(figures.health().suspectedDead(), (id, to) -> to.writeString(id));
    out.writeList(
        figures.health().links(), (link, to) -> to.writeString(link.id()).writeDouble(link.p()));
    return out.toBytes();
  }

  public static ShardReport readReport(byte[] bytes) {
    ByteReader in = StateFormat.open(bytes);
    return new ShardReport(readTopSources(in), readFigures(in));
  }

  public static TopSources readTopSources(byte[] bytes) {
    return readTopSources(StateFormat.open(bytes));
  }

  private static TopSources readTopSources(ByteReader in) {
    return new TopSources(readPlan(in), in.readList(SlotCodec::readCandidate));
  }

  private static TopSources.Candidate readCandidate(ByteReader in) {
    String id = in.readString();
    long score = in.readLong();
    long tieKey = in.readLong();
    long age = in.readLong();
    int size = in.readInt();
    return new TopSources.Candidate(
        id, score, tieKey, age, size, in.version() > 2 ? in.readInt() : size);
  }

  private static ShardMetrics readFigures(ByteReader in) {
    return new ShardMetrics(
        in.readLong(),
        CostTotals.read(in),
        CostTotals.read(in),
        in.readList(
            from -> new Metrics.Costly(from.readString(), from.readDouble(), from.readLong())),
        in.readList(from -> new Metrics.Stale(from.readString(), from.readLong())),
        new Metrics.Health(
            in.readLong(),
            in.readList(ByteReader::readString),
            in.readList(from -> new Metrics.Link(from.readString(), from.readDouble()))));
  }

  private static void write(SlotPlan plan, ByteWriter out) {
    out.writeString(plan.cell()).writeLong(plan.serial()).writeInt(plan.shards());
    out.writeLong(plan.slot()).writeLong(plan.previousSlot()).writeInt(plan.budget());
    CellLinkState link = plan.link();
    out.writeDouble(link.fleetRound()).writeLong(link.quietSince()).writeLong(link.excusedBefore());
    out.writeBoolean(link.down()).writeDouble(link.missRound()).writeInt(link.budget());
    SlotPlan.Counts counts = plan.counts();
    out.writeLong(plan.tickTimeMillis())
        .writeBoolean(plan.removesCell())
        .writeBoolean(counts != null);
    if (counts != null) {
      out.writeLong(counts.slots()).writeLong(counts.polls()).writeLong(counts.intervalSlots());
      out.writeLong(counts.intervalPolls()).writeLong(counts.graceTimeouts());
      out.writeLong(counts.slotLength().nanos());
      counts.airtime().write(out);
      counts.intervalAirtime().write(out);
    }
  }

  private static SlotPlan readPlan(ByteReader in) {
    return new SlotPlan(
        in.readString(),
        in.readLong(),
        in.readInt(),
        in.readLong(),
        in.readLong(),
        in.readInt(),
        new CellLinkState(
            in.readDouble(),
            in.readLong(),
            in.readLong(),
            in.readBoolean(),
            in.version() > 2 ? in.readDouble() : 0,
            in.version() > 2 ? in.readInt() : 1),
        in.readLong(),
        in.readBoolean(),
        in.readBoolean()
            ? new SlotPlan.Counts(
                in.readLong(),
                in.readLong(),
                in.readLong(),
                in.readLong(),
                in.readLong(),
                new SlotLength(in.readLong()),
                Airtime.read(in),
                Airtime.read(in))
            : null);
  }

  private static void write(SourceEvent event, CostCodec costs, ByteWriter out) {
    if (event instanceof SourceEvent.Polled poll) {
      out.writeInt(POLLED).writeLong(poll.slot()).writeString(poll.id());
    } else if (event instanceof SourceEvent.Received received) {
      received.receipt().write(out.writeInt(RECEIVED)).writeBoolean(received.mayRepeat());
    } else if (event instanceof SourceEvent.Put put) {
      put.source().write(out.writeInt(PUT).writeLong(put.inForce()), costs);
    } else {
      out.writeInt(REMOVED).writeLong(event.inForce()).writeString(event.id());
    }
  }

  private static SourceEvent readEvent(String cell, CostCodec costs, ByteReader in) {
    return switch (in.readInt()) {
      case POLLED -> new SourceEvent.Polled(in.readLong(), in.readString());
      case RECEIVED -> new SourceEvent.Received(Receipt.read(cell, in), in.readBoolean());
      case PUT -> new SourceEvent.Put(in.readLong(), Source.read(in, costs));
      default -> new SourceEvent.Removed(in.readLong(), in.readString());
    };
  }
}
