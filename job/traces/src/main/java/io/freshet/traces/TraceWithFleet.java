package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A trace, and the fleet (sources, costs and settings) with which it is replayed. */
public record TraceWithFleet(Trace trace, Fleet fleet) {
  private static final Pattern INVISIBLE = Pattern.compile("\\e\\[[\\d;]*m|[\\p{Z}\\p{C}]|\\.$");

  /**
   * Matches a fleet to a trace, and notes the sources that only one of the two has.
   *
   * @param stated the user's fleet, or null to replay every source of the trace
   * @param cost the cost function for sources whose cost is stated nowhere
   */
  public static TraceWithFleet of(
      Trace trace, @Nullable Fleet stated, Cost cost, Consumer<String> notes) {
    Fleet traceFleet = trace.fleet(cost);
    Set<String> traced = ids(traceFleet);
    warnOfSimilarIds(traced, notes);
    if (stated == null) {
      return new TraceWithFleet(trace, traceFleet.at(trace.slotLength()));
    }
    Set<String> listed = ids(stated);
    List<String> leftOut = traced.stream().filter(id -> !listed.contains(id)).toList();
    List<String> unseen = listed.stream().filter(id -> !traced.contains(id)).toList();
    if (leftOut.size() == traced.size()) {
      throw new BadInputException(
          "no source of the fleet is in the trace: the fleet has %s and the trace has %s; use the same ids, or leave the fleet out"
              .formatted(firstFew(unseen), firstFew(leftOut)));
    }
    if (!leftOut.isEmpty()) {
      notes.accept(
          count(leftOut) + " of the trace left out, not being in the fleet: " + firstFew(leftOut));
    }
    if (!unseen.isEmpty()) {
      notes.accept(
          count(unseen)
              + " of the fleet not in the trace, and so never heard: "
              + firstFew(unseen));
    }
    return new TraceWithFleet(trace, stated.at(trace.slotLength()));
  }

  /** Returns how many slots to replay: {@code asked} if possible, else the trace's length. */
  public long slots(@Nullable Long asked, Consumer<String> notes) {
    if (asked != null && asked > trace.slots() && !trace.loops()) {
      notes.accept(
          "the " + trace.kind() + " ends after " + trace.slots() + " slots and does not loop");
      return trace.slots();
    }
    return asked == null ? trace.slots() : asked;
  }

  /** Warns of ids that differ only in case, spacing or invisible characters, likely typos. */
  private static void warnOfSimilarIds(Set<String> ids, Consumer<String> notes) {
    Map<String, String> byLook = new HashMap<>();
    List<String> pairs = new ArrayList<>();
    for (String id : ids) {
      String look =
          INVISIBLE.matcher(Normalizer.normalize(id, Normalizer.Form.NFKC)).replaceAll("");
      String twin = byLook.putIfAbsent(look.toLowerCase(Locale.ROOT), id);
      if (twin != null) {
        pairs.add(UserText.quoted(twin) + " and " + UserText.quoted(id));
      }
    }
    if (!pairs.isEmpty()) {
      notes.accept(
          pairs.get(0)
              + " look alike but count as two sources"
              + (pairs.size() > 1 ? " (pairs like it: " + (pairs.size() - 1) + ")" : "")
              + "; spell the id one way if they are one");
    }
  }

  private static Set<String> ids(Fleet fleet) {
    return fleet.sources().stream()
        .map(Source::id)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static String count(List<String> ids) {
    return ids.size() + (ids.size() == 1 ? " source" : " sources");
  }

  private static String firstFew(List<String> ids) {
    return ids.isEmpty()
        ? "none"
        : ids.stream().limit(3).map(UserText::quoted).collect(Collectors.joining(", "))
            + (ids.size() > 3 ? ", ..." : "");
  }
}
