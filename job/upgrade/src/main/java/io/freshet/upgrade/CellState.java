package io.freshet.upgrade;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * All the keyed state of one cell, as read from a savepoint or checkpoint.
 *
 * @param owners the state's byte arrays, by {@link StatePage#owner()} and then by page number
 */
public record CellState(String name, SortedMap<Integer, Map<Integer, byte[]>> owners) {
  public CellState(String name) {
    this(name, new TreeMap<>());
  }

  /** Each shard's state, by shard number. Empty before the first slot and after cell removal. */
  public SortedMap<Integer, Map<Integer, byte[]>> shards() {
    return owners.tailMap(0);
  }

  public Map<Integer, byte[]> pagesOf(int owner) {
    return owners.computeIfAbsent(owner, unused -> new TreeMap<>());
  }

  void forEachPage(Consumer<StatePage> action) {
    int shards = shards().size();
    owners.forEach(
        (owner, pages) ->
            pages.forEach(
                (number, bytes) ->
                    action.accept(new StatePage(name, owner, shards, number, bytes))));
  }
}
