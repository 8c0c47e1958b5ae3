package io.freshet.core.sequence;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.CostShape;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.TimeBasedFields;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.SourceChange;
import io.freshet.core.policy.Policies;
import io.freshet.core.state.PageStore;
import java.util.Locale;
import java.util.Set;

/**
 * What things take of the job's heap, in bytes. The heap beyond the shares of {@link HeapAllowance}
 * is for the pages that are copied while a checkpoint is written.
 */
public final class HeapFootprint {
  /** How the reason starts when a source message finds no room. */
  public static final String NO_ROOM = "the job's heap has no room for this";

  /** A cell with a few sources, and the receipts that it remembers. */
  static final long CELL = 96 << 10;

  /** One with a common cost, and no other fields but {@code p}. */
  static final long SOURCE = 145;

  /** A removed source, for as long as its late answers are still expected. */
  static final long FORMER_SOURCE = 50;

  static final long ID_BYTE = 2;
  static final long MESSAGE = 300;
  static final long COMMANDED_POLL = 120;
  private static final long CHANGE = 600;

  /** The least for a cost of a source's own shape. */
  private static final long SMALL_SHAPE = 280;

  /** A source's address or its fields in time, without their text. */
  private static final long NOTE = 200;

  /** A place among the sources that push, or wait out their {@code minInterval}. */
  private static final long RESTING = 80;

  /** The receipts and ids that are remembered of its recent polls. */
  private static final long UNIT_OF_BUDGET = 6 << 10;

  /** Every source that has one of these shares it with all others. */
  private static final Set<String> COMMON_SHAPES = Set.of("x", "x^2", "x^3");

  private HeapFootprint() {}

  /** A source message that waits, with its cost but without the sources that it adds. */
  static long ofChange(SourceChange change) {
    Source source = change.group().template();
    return CHANGE + Math.max(source.cost().shape().footprint(), extraOf(source, true));
  }

  /** A source that is new to its cell. */
  static long ofSource(Source source) {
    return SOURCE + ID_BYTE * source.id().getBytes(UTF_8).length + extraOf(source, false);
  }

  /**
   * What a source takes beyond the usual. A cost is spelt out on each page of its sources, and is
   * held once for all those of a message. So are its fields in time.
   */
  static int extraOf(Source source, boolean isFirstOfMessage) {
    CostShape shape = source.cost().shape();
    long extra = shape.text().length() / (PageStore.ROWS / 2);
    if (isFirstOfMessage && !COMMON_SHAPES.contains(shape.text())) {
      extra += Math.max(SMALL_SHAPE, shape.footprint());
    }
    String address = source.endpoint().address();
    if (source.hasNotes() && (isFirstOfMessage || !address.isEmpty())) {
      TimeBasedFields inTime = source.inTime();
      extra += NOTE + 3L * (address + inTime.cost() + inTime.minInterval()).length();
    }
    PollRules rules = source.rules();
    return (int) (extra + (rules.push() || rules.minInterval() > 1 ? RESTING : 0));
  }

  /** What a cell of so many sources remembers of its recent polls. */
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
