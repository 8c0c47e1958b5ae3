package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.rows.RowDiagnostics;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A trace that says in which slots each source's link was up.
 *
 * @param changes by source id, the slots in which the link alternately came up and went down
 */
record LinkTrace(Map<String, long[]> changes, long slots) implements Trace {
  private static final long[] NEVER_UP = {};

  /** Packs a row into one long to save memory: the slot, then the outcome in the lowest bit. */
  static long pack(long slot, boolean delivered) {
    return 2 * slot + (delivered ? 1 : 0);
  }

  static LinkTrace of(
      LongListsBySource rows,
      long origin,
      TimestampOutlierFilter.TimeRange kept,
      Consumer<String> notes) {
    LongArrayList contradicted = new LongArrayList();
    Map<String, long[]> changes =
        rows.drain(
            own -> {
              own.removeIf((long row) -> row / 2 < kept.first || row / 2 > kept.last);
              return own.isEmpty() ? null : changesIn(own, origin, contradicted);
            });
    if (!contradicted.isEmpty()) {
      notes.accept(
          RowDiagnostics.rows(contradicted.size())
              + " contradicted by a later row for the same source and slot, which counts instead"
              + " (the first in slot "
              + contradicted.longStream().min().orElseThrow()
              + ")");
    }
    return new LinkTrace(changes, kept.last - origin + 1);
  }

  private static long[] changesIn(LongArrayList rows, long origin, LongArrayList contradicted) {
    rows.sort((long a, long b) -> Long.compare(a / 2, b / 2));
    LongArrayList changes = new LongArrayList();
    for (int i = 0; i < rows.size(); i++) {
      long row = rows.getLong(i);
      if (i + 1 < rows.size() && rows.getLong(i + 1) / 2 == row / 2) {
        if (rows.getLong(i + 1) != row) {
          contradicted.add(row / 2);
        }
      } else if (row % 2 != changes.size() % 2) {
        changes.add(row / 2 - origin);
      }
    }
    return changes.toLongArray();
  }

  @Override
  public String kind() {
    return "link trace";
  }

  @Override
  public Fleet fleet(Cost cost) {
    return LongListsBySource.fleetOf(changes.keySet(), cost);
  }

  @Override
  public LinkPlayback play(List<Source> sources, long seed) {
    long[][] own =
        sources.stream()
            .map(source -> changes.getOrDefault(source.id(), NEVER_UP))
            .toArray(long[][]::new);
    return LinkPlayback.ofLinks(
        sources,
        (source, slot) -> LongListsBySource.floorIndex(own[source], slot % slots) % 2 == 0);
  }

  @Override
  public boolean walkMinimumAges(List<Source> sources, long length, long seed, AgeListener ages) {
    for (int source = 0; source < sources.size(); source++) {
      long[] own = changes.getOrDefault(sources.get(source).id(), NEVER_UP);
      long from = 0;
      for (long loop = 0; own.length > 0 && loop < length; loop += slots) {
        for (int i = 0; i < own.length && loop + own[i] < length; i += 2) {
          long up = loop + own[i];
          long down = Math.min(length, loop + (i + 1 < own.length ? own[i + 1] : slots));
          ages.ageGrows(source, from, up + 1);
          ages.ageStaysAtOne(source, up + 1, down);
          from = down;
        }
      }
      ages.ageGrows(source, from, length);
    }
    return true;
  }
}
