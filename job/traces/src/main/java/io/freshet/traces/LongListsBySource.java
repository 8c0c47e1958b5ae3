package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Collects longs (timestamps, or slots with their outcomes) for each source id, in file order. */
final class LongListsBySource {
  private final Map<String, LongArrayList> byId = new HashMap<>();

  void add(String id, long value) {
    LongArrayList values = byId.get(id);
    if (values == null) {
      if (byId.size() == Limits.SOURCES) {
        throw new BadInputException(
            "there are more than " + Limits.SOURCES + " ids; name the device's with --id-field");
      }
      values = new LongArrayList(2);
      byId.put(Limits.checkId("the id", id), values);
    }
    values.add(value);
  }

  /** Sorts each list, and drops the values outside a range. */
  void sortWithin(long first, long last) {
    byId.values().parallelStream()
        .forEach(
            values -> {
              values.removeIf((long value) -> value < first || value > last);
              Arrays.sort(values.elements(), 0, values.size());
            });
  }

  Map<String, LongArrayList> lists() {
    return byId;
  }

  /** Converts the lists, freeing each in turn to save memory. A null result drops the source. */
  <T> Map<String, T> drain(Function<LongArrayList, @Nullable T> convert) {
    Map<String, T> converted = new HashMap<>();
    byId.entrySet()
        .removeIf(
            entry -> {
              T kept = convert.apply(entry.getValue());
              if (kept != null) {
                converted.put(entry.getKey(), kept);
              }
              return true;
            });
    return converted;
  }

  /** Builds a fleet with default settings, sorted by id so that row order does not matter. */
  static Fleet fleetOf(Collection<String> ids, Cost cost) {
    return Fleet.of(
        FleetSettings.DEFAULTS,
        ids.stream()
            .sorted(UserText.CODE_POINT_ORDER)
            .map(id -> Source.of(id, cost, Source.UNSTATED))
            .toList());
  }

  /** Returns the index of the last value that is at most {@code limit}, or -1 if none is. */
  static int floorIndex(long[] sorted, long limit) {
    int place = Arrays.binarySearch(sorted, limit);
    return place >= 0 ? place : -place - 2;
  }
}
