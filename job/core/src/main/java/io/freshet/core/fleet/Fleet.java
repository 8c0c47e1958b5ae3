package io.freshet.core.fleet;

import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A validated fleet file: its settings, and its sources in the order written. */
public record Fleet(FleetSettings settings, List<SourceGroup> groups) {
  public static Fleet of(FleetSettings settings, List<Source> sources) {
    return new Fleet(
        settings,
        PackedSourceList.of(
            sources.stream().map(source -> new SourceGroup(source, SourceGroup.SINGLE))));
  }

  /** Every source. An entry with a {@code count} is expanded into its numbered sources. */
  public List<Source> sources() {
    return groups.stream().flatMap(SourceGroup::sources).toList();
  }

  public int size() {
    return patterns().stream().mapToInt(SourceGroup::size).sum();
  }

  public long cellCount() {
    return patterns().stream().map(group -> group.template().cell()).distinct().count();
  }

  /** Whether any source has a size, a {@code minInterval} or {@code push}. */
  public boolean hasPollRules() {
    return patterns().stream().anyMatch(group -> !group.template().rules().equals(PollRules.NONE));
  }

  /** The part of the fleet in each cell, by the cell's name. */
  public SortedMap<String, Fleet> cells() {
    SortedMap<String, Fleet> cells = new TreeMap<>(UserText.CODE_POINT_ORDER);
    Map<String, IntList> places = new HashMap<>();
    List<SourceGroup> patterns = patterns();
    for (int place = 0; place < groups.size(); place++) {
      places
          .computeIfAbsent(patterns.get(place).template().cell(), cell -> new IntArrayList())
          .add(place);
    }
    places.forEach(
        (cell, own) ->
            cells.put(
                cell,
                places.size() == 1
                    ? this
                    : new Fleet(
                        settings, PackedSourceList.of(own.intStream().mapToObj(groups::get)))));
    return cells;
  }

  /** The same fleet with its durations converted to slots of this length, if that is stated. */
  public Fleet at(SlotLength length) {
    if (!length.isStated() || length.equals(settings.slotLength())) {
      return this;
    }
    return new Fleet(
        settings.with(length),
        PackedSourceList.of(
            groups.stream()
                .map(group -> new SourceGroup(group.template().at(length), group.count()))));
  }

  /** A quicker view of {@code groups}, in which the id, weight and {@code p} may be dummies. */
  private List<SourceGroup> patterns() {
    return groups instanceof PackedSourceList packed ? packed.patterns() : groups;
  }

  public Fleet with(FleetSettings newSettings) {
    return new Fleet(newSettings, groups);
  }
}
