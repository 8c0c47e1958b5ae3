package io.freshet.analysis.solver;

import static java.util.Objects.requireNonNull;

import io.freshet.analysis.cycle.CyclicSchedule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Derives the optimal cyclic schedule on reliable links from the {@link CostToGo}. */
final class OptimalCycleFinder {
  /** Limits the search for a shorter cycle, which can be long when many polls are equally good. */
  private static final int MAX_VISITS = 100_000;

  private final CostToGo values;
  private final AgeStateSpace space;
  private final double slack;
  private int visits;

  private record Move(long from, int polls) {}

  private OptimalCycleFinder(CostToGo values, double meanCost) {
    this.values = values;
    this.space = values.space();
    this.slack = meanCost * values.problem().tolerance() / 4;
  }

  /** Simulates optimal polls until the ages repeat, then seeks a shorter cycle of equal cost. */
  static CyclicSchedule of(CostToGo values, double meanCost) {
    return new OptimalCycleFinder(values, meanCost).find();
  }

  private CyclicSchedule find() {
    List<Move> cycle = followBest();
    for (int i = 0; i < cycle.size(); i++) {
      List<Move> shorter = shortestThrough(cycle.get(i).from(), cycle.size() - 1);
      if (!shorter.isEmpty()) {
        cycle = shorter;
        i = -1;
      }
    }
    return new CyclicSchedule(
        values.problem().sources(), cycle.stream().mapToInt(Move::polls).toArray());
  }

  private List<Move> followBest() {
    List<Move> path = new ArrayList<>();
    Map<Long, Integer> seen = new HashMap<>();
    long state = 0;
    while (seen.putIfAbsent(state, path.size()) == null) {
      int[] ages = space.ages(state);
      int polls = values.best(ages, values.problem().everyone());
      path.add(new Move(state, polls));
      state = space.next(ages, polls);
    }
    return path.subList(requireNonNull(seen.get(state)), path.size());
  }

  /** Finds the shortest cycle through a state, breadth first. Empty if none is short enough. */
  private List<Move> shortestThrough(long start, int mostMoves) {
    Map<Long, Move> reachedBy = new HashMap<>();
    List<Long> frontier = List.of(start);
    for (int moves = 0; moves < mostMoves && !reachedBy.containsKey(start); moves++) {
      List<Long> next = new ArrayList<>();
      for (long state : frontier) {
        if (++visits > MAX_VISITS) {
          return List.of();
        }
        int[] ages = space.ages(state);
        for (int polls : values.nearlyBest(ages, slack)) {
          if (reachedBy.putIfAbsent(space.next(ages, polls), new Move(state, polls)) == null) {
            next.add(space.next(ages, polls));
          }
        }
      }
      frontier = next;
    }
    Deque<Move> cycle = new ArrayDeque<>();
    for (Move move = reachedBy.get(start);
        move != null;
        move = move.from() == start ? null : reachedBy.get(move.from())) {
      cycle.addFirst(move);
    }
    return List.copyOf(cycle);
  }
}
