package io.freshet.core.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.Cost;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.objects.ObjectArrayList;
import it.unimi.dsi.fastutil.objects.ObjectOpenHashSet;
import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.RandomAccess;
import java.util.stream.Stream;

/**
 * A compact list of a fleet's entries, in a fifth of the heap that their objects would take. It
 * stores each entry's id, weight and {@code p} in arrays, and shares the other fields between
 * entries.
 */
final class PackedSourceList extends AbstractList<SourceGroup> implements RandomAccess {
  private byte[] ids = {};
  private final IntArrayList idEnds = new IntArrayList();
  private final DoubleArrayList weights = new DoubleArrayList();
  private final DoubleArrayList ps = new DoubleArrayList();
  private final ObjectArrayList<SourceGroup> patterns = new ObjectArrayList<>();
  private final ObjectOpenHashSet<SourceGroup> distinct = new ObjectOpenHashSet<>();

  static PackedSourceList of(Stream<SourceGroup> groups) {
    PackedSourceList packed = new PackedSourceList();
    groups.forEach(packed::append);
    return packed.trimmed();
  }

  void append(SourceGroup group) {
    Source source = group.template();
    byte[] id = source.id().getBytes(UTF_8);
    int from = idStart(size());
    if (from + id.length > ids.length) {
      ids = Arrays.copyOf(ids, from + from / 2 + id.length);
    }
    System.arraycopy(id, 0, ids, from, id.length);
    idEnds.add(from + id.length);
    weights.add(source.cost().weight());
    ps.add(source.p());
    patterns.add(
        !isEmpty() && fits(group, patterns.top())
            ? patterns.top()
            : distinct.addOrGet(like(group, "", 1, 1)));
  }

  /**
   * Whether an entry equals {@code pattern} in all but its id, weight and {@code p}. Neighbouring
   * entries mostly do, and this check is quicker than a hash lookup.
   */
  private static boolean fits(SourceGroup group, SourceGroup pattern) {
    Source a = group.template();
    Source b = pattern.template();
    return group.count() == pattern.count()
        && a.cell().equals(b.cell())
        && a.cost().shape().equals(b.cost().shape())
        && a.rules().equals(b.rules())
        && a.endpoint().equals(b.endpoint())
        && a.timeBased().equals(b.timeBased());
  }

  /** Frees the spare capacity, once the list is complete. */
  PackedSourceList trimmed() {
    ids = Arrays.copyOf(ids, idStart(size()));
    idEnds.trim();
    weights.trim();
    ps.trim();
    patterns.trim();
    distinct.clear();
    distinct.trim();
    return this;
  }

  /** The entries with a dummy id, weight and {@code p}, which are much quicker to read. */
  List<SourceGroup> patterns() {
    return patterns;
  }

  @Override
  public SourceGroup get(int index) {
    int from = idStart(index);
    String id = new String(ids, from, idEnds.getInt(index) - from, UTF_8);
    return like(patterns.get(index), id, weights.getDouble(index), ps.getDouble(index));
  }

  @Override
  public int size() {
    return patterns.size();
  }

  private int idStart(int index) {
    return index == 0 ? 0 : idEnds.getInt(index - 1);
  }

  private static SourceGroup like(SourceGroup pattern, String id, double weight, double p) {
    Source rest = pattern.template();
    Cost cost = new Cost(weight, rest.cost().shape());
    return new SourceGroup(
        new Source(rest.cell(), id, cost, p, rest.rules(), rest.endpoint(), rest.timeBased()),
        pattern.count());
  }
}
