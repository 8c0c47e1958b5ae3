package io.freshet.traces;

import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How often the devices of a telemetry log report, and the user's options that depend on that.
 *
 * @param usualGap the typical time between two rows of one device, rounded
 * @param absence the suggested {@code --absent-after} for the whole fleet
 * @param absenceOf by device id, the silence after which that device is probably switched off
 * @param isSlotAssumed whether the slot length is the default, because the user stated none
 * @param absentAfter the {@code --absent-after} in effect, or null if devices are never absent
 */
public record ReportingInterval(
    Duration usualGap,
    Duration absence,
    Function<String, Duration> absenceOf,
    boolean isSlotAssumed,
    @Nullable Duration absentAfter) {}
