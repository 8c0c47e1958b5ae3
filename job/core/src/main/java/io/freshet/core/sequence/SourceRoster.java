package io.freshet.core.sequence;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.message.Receipt;
import io.freshet.core.schedule.SourceEvent;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;
import io.freshet.core.state.PagedRows;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The ids of a cell's sources, so that a receipt for any other is rejected before it uses memory.
 *
 * <p>It also remembers what the fleet file said of each source. When the job comes back with
 * another file, just the differences are applied, and the rest stays as the sources topic left it.
 */
public final class SourceRoster {
  private static final int NOT_IN_FILE = 0;

  private final PageStore store = new PageStore();
  private final IdTable ids = new IdTable(store);
  private final RosterTotals units = new RosterTotals(store);
  private final PagedRows members = store.rows(PageKind.MEMBERS);

  /** A hash of what the fleet file says of each source. */
  private final PagedRows.Int32 fingerprints = members.new Int32();

  private final PagedRows.Flag present = members.new Flag();

  /** Whether the source has changed in the fleet file, and the shards have not been told yet. */
  private final PagedRows.Flag changedInFile = members.new Flag();

  /** The slot in which a source left, or 0. Answers to its last polls are accepted for a while. */
  private final ObjectColumn<Long> leftAt =
      store.objects(
          PageKind.DEPARTURES, 0L, (slot, out) -> out.writeLong(slot), ByteReader::readLong);

  /** The removed sources whose late answers are still accepted. */
  private final BitSet departed = new BitSet();

  private boolean hasFileChanges;
  private int size;
  private long idBytes;

  int size() {
    return size;
  }

  PollLoad load() {
    return units.of(size);
  }

  /** The bytes of heap that the cell's sources take, here and in the shards. */
  long footprint() {
    return HeapFootprint.SOURCE * size
        + HeapFootprint.FORMER_SOURCE * (ids.size() - size)
        + HeapFootprint.ID_BYTE * idBytes
        + units.extraBytes();
  }

  boolean has(String id) {
    int row = ids.find(id);
    return row != IdTable.ABSENT && present.get(row);
  }

  /** Whether the receipt can answer a poll of a source of this cell. */
  boolean admits(Receipt receipt) {
    int row = ids.find(receipt.source());
    return row != IdTable.ABSENT && (present.get(row) || receipt.polled() < leftAt.get(row));
  }

  /** Whether any removed source is still remembered, in case its last poll is answered late. */
  boolean hasDeparted() {
    return !departed.isEmpty();
  }

  void put(Source source, int extraBytes) {
    int row = rowOf(source.id());
    setPresent(row, true);
    units.set(row, source.rules().units());
    units.setExtraBytes(row, extraBytes);
  }

  /** Returns whether the source was there. */
  boolean remove(String id, long slot) {
    int row = ids.find(id);
    if (row == IdTable.ABSENT || !present.get(row)) {
      return false;
    }
    setPresent(row, false);
    leftAt.set(row, slot);
    departed.set(row);
    return true;
  }

  void removeAll() {
    for (int row = 0; row < ids.capacity(); row++) {
      if (ids.contains(row)) {
        setPresent(row, false);
        changedInFile.set(row, false);
        forget(row);
      }
    }
    hasFileChanges = false;
  }

  /** Forgets the sources that left before a slot. */
  void forgetBefore(long slot) {
    for (int row = departed.nextSetBit(0); row >= 0; row = departed.nextSetBit(row + 1)) {
      if (leftAt.get(row) < slot) {
        forget(row);
      }
    }
  }

  /**
   * Marks the sources that differ from the previous fleet file. Returns whether any is new or
   * edited.
   */
  boolean compareWith(Stream<SourceGroup> file) {
    BitSet unlisted = ids.rowSet();
    boolean[] adds = {false};
    file.forEach(
        group -> {
          int fingerprint = fingerprint(group.template());
          for (int place = 0; place < group.size(); place++) {
            int row = rowOf(group.source(place).id());
            unlisted.clear(row);
            if (fingerprints.get(row) != fingerprint) {
              markFileChange(row, fingerprint);
              units.set(row, group.template().rules().units());
              units.setExtraBytes(row, HeapFootprint.extraOf(group.template(), place == 0));
              adds[0] = true;
            }
          }
        });
    unlisted.stream().filter(this::isInFile).forEach(row -> markFileChange(row, NOT_IN_FILE));
    return adds[0];
  }

  /**
   * Marks a source as added, edited or removed in the fleet file. Even a removed one counts as
   * present until the change is sent to the shards with the next slot.
   */
  private void markFileChange(int row, int fingerprint) {
    fingerprints.set(row, fingerprint);
    changedInFile.set(row, true);
    hasFileChanges = true;
    setPresent(row, true);
  }

  private boolean isInFile(int row) {
    return fingerprints.get(row) != NOT_IN_FILE;
  }

  /** Adds the differences that {@link #compareWith} found to the events of a slot. */
  void takeFileChanges(Supplier<Stream<SourceGroup>> file, long slot, List<SourceEvent> events) {
    if (!hasFileChanges) {
      return;
    }
    BitSet changed = new BitSet();
    ids.rows().filter(changedInFile::get).forEach(changed::set);
    // These events are made later, which is safe because a source in the file keeps its row.
    events.add(
        new SourceEvent.Many(
            slot,
            "",
            () ->
                file.get()
                    .flatMap(SourceGroup::sources)
                    .filter(source -> changed.get(ids.find(source.id())))
                    .map(source -> new SourceEvent.Put(slot, source))));
    for (int row = changed.nextSetBit(0); row >= 0; row = changed.nextSetBit(row + 1)) {
      changedInFile.set(row, false);
      if (!isInFile(row) && remove(ids.id(row), slot)) {
        events.add(new SourceEvent.Removed(slot, ids.id(row)));
      }
    }
    hasFileChanges = false;
  }

  /** Hashes a source's fields. Durations count as written, so a new slot length is no edit. */
  private static int fingerprint(Source source) {
    TimeBasedFields timeBased = source.timeBased();
    Cost cost = timeBased.cost().isEmpty() ? source.cost() : Cost.AGE;
    long hash = HashCommon.murmurHash3(Double.doubleToLongBits(cost.weight()));
    hash = HashCommon.murmurHash3(hash + Double.doubleToLongBits(source.p()));
    // The further terms are 0 without their fields, so that earlier releases' fingerprints match.
    PollRules rules = source.rules();
    long interval = timeBased.minInterval().isEmpty() ? rules.minInterval() : 1;
    long packed = (interval - 1) * Limits.SIZE + rules.size() - 1;
    hash += HashCommon.murmurHash3(2 * packed + (rules.push() ? 1 : 0));
    hash += HashCommon.murmurHash3((long) (rules.missSize() - rules.size()) << 44);
    long textHash = 0;
    for (String text :
        List.of(
            timeBased.cost(),
            timeBased.minInterval(),
            source.endpoint().kind(),
            source.endpoint().address())) {
      textHash = HashCommon.murmurHash3(textHash + text.hashCode());
    }
    hash += HashCommon.murmurHash3((long) source.endpoint().paramsText().hashCode());
    return (int) HashCommon.murmurHash3(hash + textHash + cost.shape().text().hashCode()) | 1;
  }

  private int rowOf(String id) {
    int row = ids.find(id);
    if (row == IdTable.ABSENT) {
      row = ids.add(id);
      idBytes += ids.bytes(row).length;
    }
    return row;
  }

  private void setPresent(int row, boolean isPresent) {
    size += (isPresent ? 1 : 0) - (present.get(row) ? 1 : 0);
    if (!isPresent) {
      units.clear(row);
    }
    present.set(row, isPresent);
    leftAt.set(row, 0L);
    departed.clear(row);
  }

  /** Frees a removed source's row, unless the fleet file lists it: a restore would add it again. */
  private void forget(int row) {
    leftAt.set(row, 0L);
    departed.clear(row);
    if (!isInFile(row)) {
      idBytes -= ids.bytes(row).length;
      ids.remove(row);
    }
  }

  /** Adds a source from migrated state. {@code left} is the slot in which it was removed, or -1. */
  public void restore(String id, int fingerprint, boolean isPresent, boolean isChanged, long left) {
    int row = rowOf(id);
    fingerprints.set(row, fingerprint);
    setPresent(row, isPresent);
    changedInFile.set(row, isChanged);
    leftAt.set(row, Math.max(0, left));
  }

  public PageStore store() {
    return store;
  }

  void load(Map<Integer, byte[]> pages) {
    store.load(pages, number -> true);
    ids.onLoaded();
    ids.rows()
        .forEach(
            row -> {
              idBytes += ids.bytes(row).length;
              size += present.get(row) ? 1 : 0;
              hasFileChanges |= changedInFile.get(row);
              units.onLoaded(row);
              if (!present.get(row) && (leftAt.get(row) > 0 || !isInFile(row))) {
                departed.set(row);
              }
            });
  }
}
