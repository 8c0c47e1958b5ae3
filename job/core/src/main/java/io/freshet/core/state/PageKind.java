package io.freshet.core.state;

/** Which columns a page holds. A kind's number is checkpointed, and is unique in its operator. */
public enum PageKind {
  IDS(0),

  // Pages of the sequencer.
  MEMBERS(1),
  DEPARTURES(2),
  UNITS(3),
  EXTRA_BYTES(4),

  // Pages of a shard.
  SOURCES(1),
  FAR_SOURCE_SLOTS(2),
  SHAPES(3),
  RULES(4),
  EXTRA_FIELDS(5),

  // Pages of a shard's policy. They must have the highest numbers.
  BELIEFS(16),
  FAR_BELIEF_SLOTS(17),
  SAMPLE_CLOCKS(18),
  RECENT_POLLS(19),
  POLL_SIZES(20);

  private static final int INDEX_BITS = 24;

  private final int number;

  PageKind(int number) {
    this.number = number;
  }

  /** Whether the page of this number belongs to the policy. */
  public static boolean holdsBeliefs(int pageNumber) {
    return pageNumber >> INDEX_BITS >= BELIEFS.number;
  }

  /** The key of this kind's page at an index. */
  int pageNumber(int index) {
    return number << INDEX_BITS | index;
  }

  /** The index of a page, or -1 if it is of another kind. */
  int indexOf(int pageNumber) {
    return pageNumber >> INDEX_BITS == number ? pageNumber - pageNumber(0) : -1;
  }
}
