package io.freshet.core.rank;

import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongMaps;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.BitSet;
import java.util.function.IntConsumer;

/**
 * Finds the sources with the highest scores in a slot: the argmax of the Whittle policy. The result
 * is always that of scoring every source, but the time depends on the number wanted.
 *
 * <p>The method rests on {@link Policy#ceiling}: while a source waits, its score has a known upper
 * bound for any later slot. Each source that may be polled is in exactly one of three places.
 *
 * <ol>
 *   <li>The <b>contenders</b> are near the top or have just changed. Every slot compares them all.
 *   <li>The {@link TournamentTree} holds most of the others, under upper bounds. A slot looks into
 *       the tree only while its highest bound beats the last source on the shortlist.
 *   <li>{@link UntriedSources} holds crowds that joined together and were never polled. They all
 *       have one age, so bounds over time cannot tell them apart.
 * </ol>
 *
 * <p>Between slots, {@link #prepare} ranks about two slots' worth of sources in advance. These
 * become the contenders, and the last of them sets the <b>threshold</b>. The tree keeps its bounds
 * below the threshold, and hands a source back when its score gets there. So a tick usually scores
 * only the contenders that have changed since. A threshold that turns out wrong costs time, and
 * never changes the result.
 *
 * <p>Nothing here is checkpointed: a restore adds every source again.
 */
public final class Ranker {
  /**
   * Ranking this many extra sources in advance lets a cell with a small budget skip {@link
   * #prepare} for several slots.
   */
  private static final int SPARE_CONTENDERS = 8;

  private static final long UNSCORED = Long.MIN_VALUE;

  private final Policy policy;

  private final TournamentTree tree;
  private final UntriedSources untried;
  private final Shortlist shortlist;

  /**
   * The rows that are compared in every slot, because they are near the top or have just changed.
   * Each maps to its score in {@link #preparedSlot}, or to {@link #UNSCORED} if that is not known.
   */
  private final Int2LongMap contenders = new Int2LongOpenHashMap();

  private long preparedSlot = Long.MIN_VALUE;

  /** The slot that was ranked last. */
  private long slot = Long.MIN_VALUE;

  private int wantedPerSlot = 1;

  /** How many of the sources that were ranked in advance have not been chosen yet. */
  private int contendersLeft;

  public Ranker(SourceTable sources, Policy policy) {
    RankOrder order = new RankOrder(sources, policy.breaksTiesByAge());
    this.policy = policy;
    this.shortlist = new Shortlist(order);
    this.tree = new TournamentTree(policy, order, this::promoteIfRoom);
    this.untried = new UntriedSources(sources, policy, this::add);
  }

  /** Adds a source that has had no poll, receipt or change since it joined. */
  public void addUntried(int row) {
    untried.add(row);
  }

  /** Adds a source, or takes note that its score has changed other than by waiting. */
  public void update(int row) {
    untried.remove(row);
    tree.remove(row);
    add(row);
  }

  public void remove(int row) {
    untried.remove(row);
    tree.remove(row);
    contenders.remove(row);
  }

  /** The best sources, best first. The list is reused by the next call of any method here. */
  public Shortlist best(long slot, int wanted) {
    rank(slot, wanted);
    wantedPerSlot = wanted > 0 ? wanted : wantedPerSlot;
    contendersLeft -= wanted;
    return shortlist.sort();
  }

  /**
   * Ranks the next slot in advance, so its tick is quick. Call it once a slot's result is sent.
   *
   * @param likelyWinners is given the rows that the next slots will probably choose
   */
  public void prepare(long nextSlot, IntConsumer likelyWinners) {
    if (contendersLeft >= wantedPerSlot && hasRoomForContender()) {
      return;
    }
    // The sources just chosen are still in the ranking: their polls arrive with the next tick.
    rank(nextSlot, rankedInAdvance());
    contendersLeft = shortlist.size() - wantedPerSlot;
    for (int place = 0; place < shortlist.size(); place++) {
      untried.release(shortlist.row(place));
      contenders.remove(shortlist.row(place));
      likelyWinners.accept(shortlist.row(place));
    }
    contenders.keySet().forEach((int row) -> tree.add(row, nextSlot));
    contenders.clear();
    for (int place = 0; place < shortlist.size(); place++) {
      contenders.put(shortlist.row(place), shortlist.score(place));
    }
    preparedSlot = nextSlot;
    if (shortlist.isFull()) {
      tree.setThreshold(shortlist.lastScore(), shortlist.lastTieKey(), wantedPerSlot);
    }
    tree.renewExpired(nextSlot);
  }

  private void rank(long newSlot, int wanted) {
    if (newSlot < slot) {
      throw new IllegalStateException("slot " + newSlot + " is ranked after slot " + slot);
    }
    slot = newSlot;
    shortlist.reset(wanted);
    if (wanted == 0) {
      return;
    }
    untried.startRanking();
    tree.renewExpired(slot);
    Int2LongMaps.fastForEach(contenders, one -> offer(one.getIntKey(), one.getLongValue()));
    untried.search(shortlist, slot);
    while (tree.hasBoundFor(shortlist)) {
      tree.openBestLeaf(slot, this::promoteAndOffer);
    }
  }

  private void offer(int row, long preparedScore) {
    boolean isCurrent = slot == preparedSlot && preparedScore != UNSCORED;
    if (shortlist.offer(row, isCurrent ? preparedScore : policy.score(row, slot))) {
      untried.offerTwinsOf(row, shortlist, slot);
    }
  }

  private void promoteAndOffer(int row) {
    contenders.put(row, UNSCORED);
    offer(row, UNSCORED);
  }

  private void add(int row) {
    if (!promoteIfRoom(row)) {
      tree.add(row);
    }
  }

  private boolean promoteIfRoom(int row) {
    boolean hasRoom = hasRoomForContender() || contenders.containsKey(row);
    if (hasRoom) {
      contenders.put(row, UNSCORED);
    }
    return hasRoom;
  }

  /**
   * Limits how many rows are compared in every slot, since a restore or a jump of many slots can
   * bring the whole fleet near the top at once.
   */
  private boolean hasRoomForContender() {
    return contenders.size() < 3 * rankedInAdvance();
  }

  private int rankedInAdvance() {
    return 2 * wantedPerSlot + SPARE_CONTENDERS;
  }

  /** For tests: throws unless just these rows are ranked, each once, and the tree's bounds hold. */
  void checkInvariants(BitSet ranked) {
    tree.checkInvariants(slot);
    for (int row = 0; row < ranked.size(); row++) {
      int places =
          (contenders.containsKey(row) ? 1 : 0)
              + (tree.contains(row) ? 1 : 0)
              + (untried.contains(row) ? 1 : 0);
      if (places != (ranked.get(row) ? 1 : 0)) {
        throw new IllegalStateException("row " + row + " is in " + places + " places");
      }
    }
  }
}
