package io.freshet.traces;

import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How often the devices of a telemetry log report, beside what the user said of that.
 *
 * @param usualGap the usual time between a device's rows, as a round figure
 * @param absence the best {@code --absent-after} for the whole fleet
 * @param absenceOf for each id, a gap that is far longer than that device usually leaves
 * @param isSlotAssumed whether nobody has said how long a slot lasts
 * @param absentAfter the longest gap across which a device counts, or null for any
 */
public record ReportingInterval(
    Duration usualGap,
    Duration absence,
    Function<String, Duration> absenceOf,
    boolean isSlotAssumed,
    @Nullable Duration absentAfter) {}
