package io.freshet.upgrade;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * All the keyed state of one cell, as read from a savepoint or checkpoint.
 *
 * @param owners for each {@link StatePage#owner()}, its pages by page number
 */
public record CellState(String name, SortedMap<Integer, Map<Integer, byte[]>> owners) {
  public CellState(String name) {
    this(name, new TreeMap<>());
  }

  /** The pages by shard number. Empty before the cell's first slot and after its removal. */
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
