package io.freshet.core.schedule;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Turns a tick into the work of each shard. It keeps what belongs to the whole cell (counters and
 * the {@link CellLink}), makes the {@link SlotPlan}, and splits the slot's events by shard.
 */
public final class SlotPlanner {
  private static final int EVENTS_PER_BATCH = 4096;
  private static final long NOT_STARTED = -2;

  /** By slot, and within a slot the receipts first, in the order of their polls. */
  private static final Comparator<SourceEvent> ORDER =
      Comparator.comparingLong(SourceEvent::inForce)
          .thenComparingLong(
              event ->
                  event instanceof SourceEvent.Received got
                      ? got.receipt().polled()
                      : Long.MAX_VALUE);

  private final String cell;
  private final FleetSettings settings;
  private CellLink link;
  private int shards;
  private long serial;
  private long firstSlot = NOT_STARTED;
  private long lastSlot = NOT_STARTED;
  private long polls;
  private long graceTimeouts;

  /** The slot of the last metrics, and the polls through that slot. */
  private long reportedSlot;

  private long reportedPolls;

  public SlotPlanner(String cell, FleetSettings settings, int shards) {
    this.cell = cell;
    this.settings = settings;
    this.shards = shards;
    this.link = new CellLink(settings);
  }

  public boolean hasStarted() {
    return firstSlot != NOT_STARTED;
  }

  /** The slot decided last; negative before the first. */
  public long lastSlot() {
    return lastSlot;
  }

  public void countGraceTimeout() {
    graceTimeouts++;
  }

  /**
   * Sends each shard the plan and its own events for a tick's slot.
   *
   * @param last the last command, if the gateway acted on it
   * @param events all else that happened since the last tick
   * @param sources the size of the cell, which sets how often it reports metrics
   * @param load how many sources could be polled in the last slot, and the budget that one poll
   *     each takes
   */
  public void startSlot(
      Tick tick,
      long tickTimeMillis,
      EchoedCommand last,
      List<SourceEvent> events,
      long sources,
      PollLoad load,
      Consumer<ShardEvents> out) {
    long slot = tick.slot();
    if (!hasStarted()) {
      firstSlot = slot;
      lastSlot = slot - 1;
      reportedSlot = lastSlot;
    }
    List<SourceEvent> ordered = events.stream().sorted(ORDER).toList();
    CellLink.Opening opening = link.open(tick, lastSlot, last, ordered, load);
    polls += last.polls().size();
    if (reportedSlot == lastSlot) {
      // The last metrics report already included the polls that were just added.
      reportedPolls = polls;
    }
    SlotPlan.Counts counts = null;
    long every = settings.metricsInterval(sources);
    if (tick.metrics() || (slot - firstSlot + 1) / every > (lastSlot - firstSlot + 1) / every) {
      counts =
          new SlotPlan.Counts(
              slot - firstSlot + 1,
              polls,
              slot - reportedSlot,
              polls - reportedPolls,
              graceTimeouts,
              settings.slotLength(),
              link.airtime(),
              link.endInterval());
      reportedSlot = slot;
    }

    // Polls go first, so that their receipts find them in flight.
    Stream<SourceEvent> polled =
        last.polls().stream().map(poll -> new SourceEvent.Polled(lastSlot, poll.source()));
    splitByShard(
        new SlotPlan(
            cell,
            serial++,
            shards,
            slot,
            lastSlot,
            opening.budget(),
            opening.state(),
            tickTimeMillis,
            false,
            counts),
        Stream.concat(polled, ordered.stream()),
        out);
    lastSlot = slot;
  }

  /** Tells every shard to drop the cell. A later tick starts it afresh. */
  public void removeCell(Consumer<ShardEvents> out) {
    splitByShard(
        new SlotPlan(
            cell, serial++, shards, lastSlot, lastSlot, 0, CellLinkState.ALONE, 0, true, null),
        Stream.empty(),
        out);
    link = new CellLink(settings);
    firstSlot = NOT_STARTED;
    lastSlot = NOT_STARTED;
    polls = 0;
    graceTimeouts = 0;
  }

  private void splitByShard(SlotPlan plan, Stream<SourceEvent> events, Consumer<ShardEvents> out) {
    List<List<SourceEvent>> shares = new ArrayList<>(shards);
    for (int shard = 0; shard < shards; shard++) {
      shares.add(new ArrayList<>());
    }
    Consumer<SourceEvent> addToShare =
        event -> {
          // The hash of a string is fixed by the language, so a source stays in its shard for good.
          int shard = Math.floorMod((event.id().hashCode() * 0x9E3779B9) >> 8, shards);
          shares.get(shard).add(event);
          if (shares.get(shard).size() == EVENTS_PER_BATCH) {
            out.accept(new ShardEvents(plan, shard, shares.set(shard, new ArrayList<>()), false));
          }
        };
    events.forEach(
        event -> {
          if (event instanceof SourceEvent.Many many) {
            many.events().get().forEach(addToShare);
          } else {
            addToShare.accept(event);
          }
        });
    for (int shard = 0; shard < shards; shard++) {
      out.accept(new ShardEvents(plan, shard, shares.get(shard), true));
    }
  }

  public void write(ByteWriter out) {
    out.writeInt(shards).writeLong(serial).writeLong(firstSlot).writeLong(lastSlot);
    out.writeLong(polls).writeLong(graceTimeouts).writeLong(reportedSlot).writeLong(reportedPolls);
    writeLink(out);
  }

  /** Writes the state of the {@link CellLink}, which a migration takes from a new planner. */
  public void writeLink(ByteWriter out) {
    link.write(out);
  }

  /** Restores the state. A cell keeps its stored number of shards, whatever the job's setting. */
  public void read(ByteReader in) {
    shards = in.readInt();
    serial = in.readLong();
    firstSlot = in.readLong();
    lastSlot = in.readLong();
    polls = in.readLong();
    graceTimeouts = in.readLong();
    reportedSlot = in.readLong();
    reportedPolls = in.readLong();
    link.read(in);
  }
}
