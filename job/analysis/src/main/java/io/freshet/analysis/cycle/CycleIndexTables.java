package io.freshet.analysis.cycle;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Finds an index policy that reproduces a cyclic schedule: for each source a non-decreasing table
 * of indices by age, such that in every slot the polled sources have strictly the highest.
 *
 * <p>Each constraint says that one table entry is at least, or more than, another. The constraints
 * can be met exactly if their graph is acyclic; an entry is then the longest path leading to it.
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
   * Returns each source's index at ages 1, 2 and so on, where the last entry also holds for all
   * greater ages. Empty if no index policy reproduces the cycle.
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
