package io.freshet.core.message;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * A message that adds, changes or removes sources, or removes their whole cell.
 *
 * @param slot the slot in which the change takes effect, or {@link #NEXT} if it names none
 * @param group the sources; for a removal only the names count, and for a cell only its name
 */
public record SourceChange(Kind kind, long slot, SourceGroup group) implements InputMessage {
  public static final long NEXT = -1;

  /** A change whose slot is more than this many slots ahead is taken for a mistake. */
  public static final long NEVER_REACHED = 1_000_000_000;

  /** What the message does. */
  public enum Kind {
    PUT,
    REMOVE,
    REMOVE_CELL
  }

  public static SourceChange put(long slot, Source source) {
    return new SourceChange(Kind.PUT, slot, new SourceGroup(source, SourceGroup.SINGLE));
  }

  public static SourceChange remove(long slot, String cell, String id) {
    return new SourceChange(Kind.REMOVE, slot, named(cell, id));
  }

  public static SourceChange removeCell(long slot, String cell) {
    return new SourceChange(Kind.REMOVE_CELL, slot, named(cell, ""));
  }

  private static SourceGroup named(String cell, String id) {
    return new SourceGroup(new Source(cell, id, Cost.AGE, Source.UNSTATED), SourceGroup.SINGLE);
  }

  /** The same change, taking effect in another slot. */
  public SourceChange from(long firstSlot) {
    return new SourceChange(kind, firstSlot, group);
  }

  /** The same change without its cost, which a gateway does not need and which may be large. */
  public SourceChange withoutCost() {
    Source source = group.template();
    return new SourceChange(
        kind,
        slot,
        new SourceGroup(
            new Source(
                source.cell(),
                source.id(),
                Cost.AGE,
                source.p(),
                source.rules(),
                source.endpoint(),
                TimeBasedFields.NOTHING),
            group.count()));
  }

  @Override
  public String cell() {
    return group.template().cell();
  }

  public ByteWriter write(ByteWriter out) {
    out.writeString(kind.name()).writeLong(slot);
    group.write(out, new CostCodec());
    return out;
  }

  public static SourceChange read(ByteReader in) {
    return new SourceChange(
        Kind.valueOf(in.readString()), in.readLong(), SourceGroup.read(in, new CostCodec()));
  }

  /**
   * Whether this removal, made in slot {@code now}, cancels an earlier change whose slot is too far
   * ahead ever to come. Otherwise a timestamp that was typed as a slot would occupy the heap for
   * good.
   */
  public boolean withdraws(SourceChange waiting, long now) {
    return waiting.isNeverReached(now)
        && (kind() == Kind.REMOVE_CELL
            || (kind() == Kind.REMOVE
                && group().template().id().equals(waiting.group().template().id())));
  }

  /** Whether this change's slot is so far after slot {@code now} that it must be a mistake. */
  public boolean isNeverReached(long now) {
    return slot - now > NEVER_REACHED;
  }
}
