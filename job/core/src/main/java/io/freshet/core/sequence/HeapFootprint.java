package io.freshet.core.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.UnweightedCost;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.SourceChange;
import io.freshet.core.policy.Policies;
import io.freshet.core.state.PageStore;
import java.util.Locale;
import java.util.Set;

/**
 * Estimates, in bytes, of the heap that cells, sources and waiting messages take. The sequencer
 * uses them to reject input that would not fit.
 */
public final class HeapFootprint {
  /** The first words of the rejection of a source message for which the heap has no room. */
  public static final String NO_ROOM = "the job's heap has no room for this";

  /** Bytes for a cell with a few sources, and for the receipts that it remembers. */
  static final long CELL = 96 << 10;

  /** Bytes for a source with a common cost shape, and no optional field but {@code p}. */
  static final long SOURCE = 145;

  /** Bytes for a removed source, for as long as its late answers are still expected. */
  static final long FORMER_SOURCE = 50;

  static final long ID_BYTE = 2;
  static final long MESSAGE = 300;
  static final long COMMANDED_POLL = 120;
  private static final long CHANGE = 600;

  /** The fewest bytes counted for a cost shape that no other source shares. */
  private static final long SMALL_SHAPE = 280;

  /** Bytes for a source's device address or durations, not counting their text. */
  private static final long EXTRA_FIELDS = 200;

  /** Bytes for each of a source's params, not counting their text. */
  private static final long PARAM = 200;

  /**
   * Extra bytes for a source that is kept out of the ranking between polls, because it pushes or
   * has a {@code minInterval}.
   */
  private static final long RESTING = 90;

  /** Extra bytes for a source with a {@code missSize}, for what the policy keeps of its airtime. */
  private static final long MISS_SIZE = 60;

  /** Bytes of cached recent receipts and ids, for each unit of a cell's budget. */
  private static final long UNIT_OF_BUDGET = 6 << 10;

  /** Cost shapes that are stored once for the whole process, and so take no heap per source. */
  private static final Set<String> COMMON_SHAPES = Set.of("x", "x^2", "x^3");

  private HeapFootprint() {}

  /** The bytes of a waiting source message, with its cost but without the sources that it adds. */
  static long ofChange(SourceChange change) {
    Source source = change.group().template();
    return CHANGE + Math.max(source.cost().shape().footprint(), extraOf(source, true));
  }

  /** The bytes of a source that is new to its cell. */
  static long ofSource(Source source) {
    return SOURCE + ID_BYTE * source.id().getBytes(UTF_8).length + extraOf(source, false);
  }

  /**
   * The bytes that a source takes beyond {@link #SOURCE}. The text of its cost is stored once on
   * each page. The parsed cost and the durations are shared by all sources of one message.
   */
  static int extraOf(Source source, boolean isFirstOfMessage) {
    UnweightedCost shape = source.cost().shape();
    long extra = shape.text().length() / (PageStore.ROWS / 2);
    if (isFirstOfMessage && !COMMON_SHAPES.contains(shape.text())) {
      extra += Math.max(SMALL_SHAPE, shape.footprint());
    }
    String address = source.endpoint().address();
    if (source.hasExtraFields() && (isFirstOfMessage || !address.isEmpty())) {
      TimeBasedFields timeBased = source.timeBased();
      extra += EXTRA_FIELDS + 3L * (address + timeBased.cost() + timeBased.minInterval()).length();
    }
    if (isFirstOfMessage) {
      extra +=
          PARAM * source.endpoint().params().size() + 3L * source.endpoint().paramsText().length();
    }
    PollRules rules = source.rules();
    extra += rules.missSize() == rules.size() ? 0 : MISS_SIZE;
    return (int) (extra + (rules.push() || rules.minInterval() > 1 ? RESTING : 0));
  }

  /** The bytes that a cell of this size uses to remember its recent polls. */
  static long ofPolls(FleetSettings settings, long sources) {
    long each = UNIT_OF_BUDGET + Policies.named(settings.policy()).historyBytes();
    return each * Math.min(settings.budget(), sources);
  }

  static String noRoom(long needed, long free) {
    return String.format(
        Locale.ROOT,
        "%s: it needs %s or more, and the limit of %.0f%% of the heap leaves %s, enough for about"
            + " %,d more sources; lower count, use fewer cells or smaller tables, or give the job"
            + " more heap",
        NO_ROOM,
        size(needed),
        100 * HeapUse.SOURCES.share,
        size(Math.max(0, free)),
        Math.max(0, free) / (SOURCE + 10 * ID_BYTE));
  }

  private static String size(long bytes) {
    return bytes < 10 << 20 ? (bytes >> 10) + " kB" : (bytes >> 20) + " MB";
  }
}
