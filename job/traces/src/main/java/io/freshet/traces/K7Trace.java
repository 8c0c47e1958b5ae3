package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.playback.StatelessRandom;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The links into one receiving node of a K7 connectivity file.
 *
 * <p>The file was measured in rounds, in which every node in turn sent one burst of packets on one
 * channel. A round is replayed as one slot for each packet of a burst, with all links active at
 * once. A link that has no row in a round is down during that round.
 *
 * @param roundStarts the first slot of each round, followed by the length of the trace
 * @param ratios by sender, the packet delivery ratio in each round
 */
@SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
record K7Trace(long[] roundStarts, Map<String, double[]> ratios) implements Trace {
  /** One row of a K7 file: the share of a burst of packets that one receiver heard. */
  record Burst(
      long timeMicros, String sender, String receiver, String channel, double ratio, int packets) {}

  static K7Trace of(List<Burst> rows, String sink) {
    List<List<Burst>> rounds = new ArrayList<>();
    rows.stream()
        .distinct()
        .sorted(
            Comparator.comparingLong(Burst::timeMicros)
                .thenComparing(Burst::sender)
                .thenComparing(Burst::receiver)
                .thenComparingDouble(Burst::ratio))
        .collect(Collectors.groupingBy(Burst::channel, TreeMap::new, Collectors.toList()))
        .values()
        .forEach(channel -> splitIntoRounds(channel, rounds));
    rounds.sort(Comparator.comparingLong(round -> round.get(0).timeMicros()));
    long[] roundStarts = new long[rounds.size() + 1];
    Map<String, double[]> ratios = new HashMap<>();
    for (int round = 0; round < rounds.size(); round++) {
      int packets = 0;
      for (Burst row : rounds.get(round)) {
        packets = Math.max(packets, row.packets());
        if (row.receiver().equals(sink)) {
          ratios.computeIfAbsent(row.sender(), id -> new double[rounds.size()])[round] =
              row.ratio();
        }
      }
      roundStarts[round + 1] = roundStarts[round] + packets;
    }
    return new K7Trace(roundStarts, ratios);
  }

  /**
   * Splits one channel's rows into measurement rounds. A link that appears a second time shows that
   * a new round has begun; the boundary is put at the last long pause between its two rows.
   */
  private static void splitIntoRounds(List<Burst> rows, List<List<Burst>> rounds) {
    Map<List<String>, Integer> lastSeen = new HashMap<>();
    int start = 0;
    for (int i = 0; i < rows.size(); i++) {
      Integer before = lastSeen.put(List.of(rows.get(i).sender(), rows.get(i).receiver()), i);
      if (before != null && before >= start) {
        long longest =
            IntStream.rangeClosed(before + 1, i)
                .mapToLong(j -> pauseBefore(rows, j))
                .max()
                .orElse(0);
        int next = i;
        while (pauseBefore(rows, next) < longest / 2) {
          next--;
        }
        rounds.add(rows.subList(start, next));
        start = next;
      }
    }
    rounds.add(rows.subList(start, rows.size()));
  }

  private static long pauseBefore(List<Burst> rows, int before) {
    return rows.get(before).timeMicros() - rows.get(before - 1).timeMicros();
  }

  @Override
  public String kind() {
    return "K7 trace";
  }

  @Override
  public long slots() {
    return roundStarts[roundStarts.length - 1];
  }

  @Override
  public Fleet fleet(Cost cost) {
    return LongListsBySource.fleetOf(ratios.keySet(), cost);
  }

  @Override
  public boolean walkMinimumAges(List<Source> sources, long length, long seed, AgeListener ages) {
    LinkPlayback links = play(sources, seed);
    for (int source = 0; source < sources.size(); source++) {
      long from = 0;
      for (long slot = 0; slot < length; slot++) {
        if (links.poll(source, slot) != LinkPlayback.MISS) {
          ages.ageGrows(source, from, slot + 1);
          from = slot + 1;
        }
      }
      ages.ageGrows(source, from, length);
    }
    return true;
  }

  @Override
  public LinkPlayback play(List<Source> sources, long seed) {
    double[] unheard = new double[roundStarts.length];
    double[][] ratiosBySource =
        sources.stream().map(s -> ratios.getOrDefault(s.id(), unheard)).toArray(double[][]::new);
    long[] keys =
        sources.stream().mapToLong(source -> StatelessRandom.key(seed, source.id())).toArray();
    return LinkPlayback.ofLinks(
        sources,
        (source, slot) ->
            StatelessRandom.uniform(keys[source], slot)
                < ratiosBySource[source][
                    LongListsBySource.floorIndex(roundStarts, slot % slots())]);
  }
}
