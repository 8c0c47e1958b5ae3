package io.freshet.core.policy;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.IdTable;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.number.Score;
import io.freshet.core.state.ObjectColumn;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PageStore;
import io.freshet.core.state.PagedRows;

/**
 * What is known of each source, by row. A source's age is not stored, only the slot of its freshest
 * sample, so a source that is left alone takes no work.
 */
public final class SourceTable {
  private final PageStore store = new PageStore();
  private final IdTable ids = new IdTable(store);
  private final PagedRows rows = store.rows(PageKind.SOURCES, PageKind.FAR_SOURCE_SLOTS);
  private final PagedRows.Float64 weights = rows.new Float64();
  private final PagedRows.Float64 statedPs = rows.new Float64();
  private final PagedRows.Slot samples = rows.new Slot();
  private final SourceBookkeeping history = new SourceBookkeeping(rows);
  private final ObjectColumn<UnweightedCost> shapes =
      store.objects(
          PageKind.SHAPES,
          Cost.AGE.shape(),
          (shape, out) -> out.writeString(shape.text()),
          in -> CostReader.shape(in.readString()));
  private final ObjectColumn<PollRules> rules =
      store.objects(PageKind.RULES, PollRules.NONE, PollRules::write, PollRules::read);
  private PollLoad load = PollLoad.NONE;

  /** The pages that store the table. Policies add their own columns to it. */
  public PageStore store() {
    return store;
  }

  /** Rebuilds the id index and the totals, after the store has loaded its pages. */
  public void onLoaded() {
    ids.onLoaded();
    ids.rows().forEach(row -> load = load.change(0, rules(row).units()));
  }

  public IdTable ids() {
    return ids;
  }

  public SourceBookkeeping history() {
    return history;
  }

  public UnweightedCost shape(int row) {
    return shapes.get(row);
  }

  public double weight(int row) {
    return weights.get(row);
  }

  /** The stated delivery probability, or {@link Source#UNSTATED}. */
  public double statedP(int row) {
    return statedPs.get(row);
  }

  public PollRules rules(int row) {
    return rules.get(row);
  }

  public PollLoad load() {
    return load;
  }

  /** The slot in which the freshest delivered sample was taken. */
  public long sample(int row) {
    return samples.get(row);
  }

  public long age(int row, long slot) {
    return slot - sample(row);
  }

  /** The source's Whittle index at any age and delivery probability, for each unit of its size. */
  public long index(int row, long age, double p) {
    return perUnit(row, WhittleIndex.score(shape(row), weight(row), age, p));
  }

  /** A {@link Score} divided by the source's size. */
  long perUnit(int row, long score) {
    int size = load.units() == load.sources() ? 1 : rules(row).size();
    return size == 1 ? score : Score.over(score, size);
  }

  /** Adds a source that is not there yet, and returns its row. */
  public int add(Source source, long sample) {
    int row = ids.add(source.id());
    load = load.change(0, rules(row).units());
    describe(row, source);
    setSample(row, sample);
    return row;
  }

  /** Gives a row the cost, {@code p} and rules of a source. */
  public void describe(int row, Source source) {
    load = load.change(rules(row).units(), source.rules().units());
    rules.set(row, source.rules());
    shapes.set(row, source.cost().shape());
    weights.set(row, source.cost().weight());
    statedPs.set(row, source.p());
  }

  public void setSample(int row, long slot) {
    samples.set(row, slot);
  }

  public void remove(int row) {
    load = load.change(rules(row).units(), 0);
    // Drop the reference to the cost shape, which may hold a large table.
    shapes.set(row, Cost.AGE.shape());
    ids.remove(row);
  }
}
