package io.freshet.analysis.cycle;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds an index policy that plays a cycle: for each source a table that never falls with age, such
 * that in every slot the polled sources have strictly the highest entries.
 *
 * <p>Each demand says that one entry is at least, or more than, another. They can all be met just
 * if they form no loop, and then an entry is the longest path that leads to it.
 */
public final class CycleIndexTables {
  private final List<List<Entry>> tables = new ArrayList<>();

  private record Constraint(Entry higher, int margin) {}

  private static final class Entry {
    final List<Constraint> constraints = new ArrayList<>();
    int unsettledBelow;
    int index;

    void keepBelow(Entry higher, int margin) {
      constraints.add(new Constraint(higher, margin));
      higher.unsettledBelow++;
    }
  }

  private CycleIndexTables(CyclicSchedule cycle) {
    int sources = cycle.sources().size();
    for (int source = 0; source < sources; source++) {
      int oldest = cycle.oldest(source);
      List<Entry> table =
          Stream.generate(Entry::new)
              .limit(oldest == CyclicSchedule.UNPOLLED ? 1 : oldest)
              .toList();
      for (int i = 1; i < table.size(); i++) {
        table.get(i - 1).keepBelow(table.get(i), 0);
      }
      tables.add(table);
    }
    for (int slot = 0; slot < cycle.length(); slot++) {
      for (int polled = 0; polled < sources; polled++) {
        for (int passed = 0; passed < sources; passed++) {
          if (cycle.polls(slot, polled) && !cycle.polls(slot, passed)) {
            entry(passed, cycle.age(slot, passed))
                .keepBelow(entry(polled, cycle.age(slot, polled)), 1);
          }
        }
      }
    }
  }

  /**
   * Each source's index at ages 1, 2, ..., the last of which holds from there on; empty if no index
   * policy plays this cycle.
   */
  public static Optional<List<List<Integer>>> of(CyclicSchedule cycle) {
    return new CycleIndexTables(cycle).settle();
  }

  private Entry entry(int source, int age) {
    List<Entry> table = tables.get(source);
    return table.get(Math.min(age, table.size()) - 1);
  }

  private Optional<List<List<Integer>>> settle() {
    List<Entry> entries = tables.stream().flatMap(List::stream).toList();
    Deque<Entry> ready =
        new ArrayDeque<>(entries.stream().filter(entry -> entry.unsettledBelow == 0).toList());
    while (!ready.isEmpty()) {
      Entry lower = ready.remove();
      for (Constraint constraint : lower.constraints) {
        Entry higher = constraint.higher();
        higher.index = Math.max(higher.index, lower.index + constraint.margin());
        if (--higher.unsettledBelow == 0) {
          ready.add(higher);
        }
      }
    }
    if (entries.stream().anyMatch(entry -> entry.unsettledBelow > 0)) {
      return Optional.empty();
    }
    return Optional.of(
        tables.stream().map(table -> table.stream().map(entry -> entry.index).toList()).toList());
  }
}
