package io.freshet.upgrade.v1;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.SourceChange;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.schedule.SlotPlanner;
import io.freshet.core.sequence.SourceRoster;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.state.PageStore;
import io.freshet.core.state.PagedState;
import io.freshet.core.state.StateFormat;
import io.freshet.core.text.BadInputException;
import io.freshet.upgrade.CellState;
import io.freshet.upgrade.SavepointProcessor.PageOwner;
import io.freshet.upgrade.StatePage;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/**
 * Converts a cell's keyed state from format 1 (release 0.1.0) to the current format.
 *
 * <p>Format 1 had one more stateful operator, the dispatcher, after the argmax window. It stored
 * the polls in flight and the poll count, and took over the policy state of any source that had
 * left a poll unanswered. Format 2 keeps all of this in the sequencer and the shards.
 */
public final class StateV1Converter {
  public static final String SHARDS_UID = "shards";
  public static final String DISPATCHER_UID = "dispatcher";

  /** The {@link StatePage#owner()} code for the state of format 1's dispatcher operator. */
  public static final int DISPATCHER = -2;

  private final CellState converted;
  private final Map<String, Long> pollSlotsInFlight = new LinkedHashMap<>();
  private final Map<String, SourceRowV1> dispatcherRows = new HashMap<>();
  private String policy = FleetSettings.DEFAULTS.policy();
  private long polls;
  private long reportedPolls;
  private long reportedSlots;
  private long lastSlot;

  private StateV1Converter(String cell) {
    converted = new CellState(cell);
  }

  /** Parses a shard's key of format 1, which is {@code <shard number>/<cell>}. */
  public static PageOwner shardOf(String key) {
    int slash = key.indexOf('/');
    return new PageOwner(key.substring(slash + 1), Integer.parseInt(key.substring(0, slash)));
  }

  public static CellState convert(CellState old) {
    StateV1Converter cell = new StateV1Converter(old.name());
    old.pagesOf(DISPATCHER).forEach(cell::readDispatcher);
    cell.convertSequencer(old.pagesOf(StatePage.SEQUENCER));
    old.shards().forEach(cell::convertShard);
    return cell.converted;
  }

  private void readDispatcher(int number, byte[] page) {
    if (number != PagedState.HEADER) {
      readRows(page, false).forEach(row -> dispatcherRows.put(row.source().id(), row));
      return;
    }
    ByteReader in = open(page);
    // Leaves out the last slot's polls, which format 2 counts only when the next tick comes.
    polls = in.readLong() - in.readInt();
    reportedPolls = in.readLong();
    reportedSlots = in.readLong();
    for (int left = in.readInt(); left > 0; left--) {
      pollSlotsInFlight.put(in.readString(), in.readLong());
    }
  }

  private void convertSequencer(Map<Integer, byte[]> old) {
    Map<Integer, byte[]> pages = converted.pagesOf(StatePage.SEQUENCER);
    SourceRoster roster = new SourceRoster();
    old.forEach(
        (number, page) -> {
          if (number == PagedState.HEADER) {
            pages.put(number, convertSequencerHeader(open(page)));
          } else {
            readRoster(open(page), roster);
          }
        });
    save(roster.store(), pages);
  }

  private static void readRoster(ByteReader in, SourceRoster roster) {
    for (byte[] id = {}; in.hasMore(); ) {
      skip(in, 1);
      id = SourceRowV1.readId(in, id);
      int fingerprint = in.readInt();
      boolean present = in.readBoolean();
      String name = new String(id, UTF_8);
      roster.restore(name, fingerprint, present, in.readBoolean(), present ? -1 : in.readLong());
    }
  }

  /** The fields after the pending source changes are the same in both formats, and are copied. */
  private byte[] convertSequencerHeader(ByteReader in) {
    ByteWriter out = StateFormat.newPage();
    out.writeInt(in.readInt()).writeLong(in.readLong());
    long firstSlot = in.readLong();
    lastSlot = in.readLong();
    // Skips the budget and the recent receipt counts, which format 2 does not store.
    skip(in, 1);
    long graceTimeouts = in.readLong();
    skip(in, 3 * in.readInt());
    out.writeLong(firstSlot).writeLong(lastSlot).writeLong(polls).writeLong(graceTimeouts);
    out.writeLong(firstSlot + reportedSlots - 1).writeLong(reportedPolls);
    new SlotPlanner(converted.name(), FleetSettings.DEFAULTS, 1).writeLink(out);
    writeLastCommand(out);
    convertChanges(in, out);
    // Format 1 did not store the Kafka partition of the last tick; -1 means unknown.
    return out.append(in.rest()).writeInt(-1).toBytes();
  }

  /** Re-encodes the pending source changes, because a source has more fields in format 2. */
  private static void convertChanges(ByteReader in, ByteWriter out) {
    out.writeBoolean(in.readBoolean()).writeLong(in.readLong());
    out.writeList(in.readList(MessageOrigin::read), MessageOrigin::write);
    int changes = in.readInt();
    out.writeInt(changes);
    for (int i = 0; i < changes; i++) {
      // The final 0 is the heap reserved for the change, which format 1 did not track.
      SourceChange.read(in).write(out).writeLong(in.readLong()).writeLong(0);
    }
  }

  /** Rebuilds the last slot's command, which the sequencer holds until the next tick comes. */
  private void writeLastCommand(ByteWriter out) {
    List<String> ids =
        pollSlotsInFlight.entrySet().stream()
            .filter(poll -> poll.getValue() == lastSlot)
            .map(Map.Entry::getKey)
            .toList();
    List<EchoedCommand> commands =
        lastSlot < 0 ? List.of() : List.of(EchoedCommand.of(converted.name(), lastSlot, ids));
    long timestamp = 0;
    out.writeLong(Math.max(-1, lastSlot)).writeLong(timestamp);
    out.writeList(commands, (command, to) -> command.write(to).writeLong(timestamp));
  }

  private void convertShard(int shard, Map<Integer, byte[]> old) {
    SourceTable table = new SourceTable();
    List<Map.Entry<Integer, Long>> pollsInFlight = new ArrayList<>();
    List<byte[]> policyStates = new ArrayList<>();
    for (Map.Entry<Integer, byte[]> page : old.entrySet()) {
      if (page.getKey() == PagedState.HEADER) {
        continue;
      }
      for (SourceRowV1 source : readRows(page.getValue(), true)) {
        String id = source.source().id();
        // If format 1's dispatcher operator had taken over a source, the shard's copy is stale.
        SourceRowV1 current =
            source.movedToDispatcher() ? dispatcherRows.getOrDefault(id, source) : source;
        int row = source.addTo(table, current.tried());
        policyStates.add(current.policyState());
        long polled = pollSlotsInFlight.getOrDefault(id, lastSlot);
        if (polled < lastSlot) {
          pollsInFlight.add(Map.entry(row, polled));
        }
      }
    }
    ObjIntConsumer<ByteReader> converter = PolicyStateV1Converter.converter(policy, table);
    table.ids().rows().forEach(row -> converter.accept(new ByteReader(policyStates.get(row)), row));

    pollsInFlight.sort(Map.Entry.comparingByValue());
    ByteWriter header = StateFormat.newPage().writeString(policy);
    header.writeList(
        pollsInFlight, (poll, out) -> out.writeInt(poll.getKey()).writeLong(poll.getValue()));
    ByteReader in = open(requireNonNull(old.get(PagedState.HEADER)));
    header.writeLong(in.readLong());
    convertTotals(in, header);
    convertTotals(in, header);
    boolean isReporting = false;
    Map<Integer, byte[]> pages = converted.pagesOf(shard);
    pages.put(PagedState.HEADER, header.writeLong(lastSlot).writeBoolean(isReporting).toBytes());
    save(table.store(), pages);
  }

  /**
   * Adds two fields that format 1 lacked: the rounding error of the sum of ages (set to 0), and the
   * number of answered polls (set to the number of deliveries).
   */
  private static void convertTotals(ByteReader in, ByteWriter out) {
    out.writeDouble(in.readDouble()).writeDouble(in.readDouble());
    out.writeDouble(in.readDouble()).writeDouble(0);
    out.writeDouble(in.readDouble()).writeLong(in.readLong());
    long delivered = in.readLong();
    out.writeLong(delivered).writeLong(delivered);
  }

  private List<SourceRowV1> readRows(byte[] page, boolean ofShard) {
    ByteReader in = open(page);
    policy = in.readString();
    return SourceRowV1.readAll(in, ofShard);
  }

  private static void save(PageStore store, Map<Integer, byte[]> pages) {
    store.save(
        (number, page) -> pages.compute(number, (same, none) -> page.length == 0 ? null : page));
  }

  private static ByteReader open(byte[] page) {
    ByteReader in = ByteReader.ofPage(page);
    if (in.version() != 1) {
      throw new BadInputException(
          "the state is laid out as format 1, but has a page of format "
              + in.version()
              + "; use another savepoint or checkpoint");
    }
    return in;
  }

  private static void skip(ByteReader in, int varints) {
    for (int i = 0; i < varints; i++) {
      in.readLong();
    }
  }
}
