package io.freshet.gateway.device;

import io.freshet.core.device.DeviceKind;
import io.freshet.core.message.Rejection;
import io.freshet.core.text.UserText;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Warns the operator of devices that do not answer, or whose answers are of no use. A problem that
 * recurs is logged the 1st, 2nd, 4th, 8th... time, so that it cannot flood the log.
 */
final class AnswerWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(AnswerWarnings.class);
  private static final int TIMEOUTS_TO_WARN_IF_NEVER_HEARD = 5;
  private static final int TIMEOUTS_TO_WARN_IF_ONCE_HEARD = 20;

  /** The warning needs timeouts from most devices of one kind, or from at least this many. */
  private static final int ENOUGH_SILENT_DEVICES = 16;

  /** A timestamp that is further than this from now may well be in the wrong time zone. */
  private static final long MAX_CLOCK_SKEW_MILLIS = Duration.ofMinutes(25).toMillis();

  /**
   * Misses are counted for each device and reason, and those counts start afresh past this many.
   */
  private static final int MAX_PROBLEMS = 10_000;

  private static final class KindStatistics {
    final Set<Device> silentDevices = new HashSet<>();
    final Map<String, Long> countByProblem = new HashMap<>();
    int pollableDevices;
    long timeoutsInARow;
    boolean everHeard;
    boolean warnedOfSilence;
  }

  private final Map<String, KindStatistics> byKind = new HashMap<>();
  private long unknownSenders;

  void countDevice(Device device, int change) {
    statisticsOf(device).pollableDevices += device.rules().push() ? 0 : change;
  }

  /** Warns once if no device of a kind answers: a wrong setting is likelier than all dying. */
  void onTimeout(Device device, Transport transport) {
    if (device.rules().push()) {
      return;
    }
    KindStatistics kind = statisticsOf(device);
    kind.timeoutsInARow++;
    if (kind.silentDevices.size() < ENOUGH_SILENT_DEVICES) {
      kind.silentDevices.add(device);
    }
    int limit = kind.everHeard ? TIMEOUTS_TO_WARN_IF_ONCE_HEARD : TIMEOUTS_TO_WARN_IF_NEVER_HEARD;
    int enoughDevices = Math.min(ENOUGH_SILENT_DEVICES, kind.pollableDevices / 2 + 1);
    if (!kind.warnedOfSilence
        && kind.timeoutsInARow >= limit
        && kind.silentDevices.size() >= enoughDevices) {
      kind.warnedOfSilence = true;
      LOG.warn(
          "Nothing at all answers among {}: {} polls in a row got no reply. Likely causes: {}",
          describeKind(device),
          kind.timeoutsInARow,
          transport.likelyCausesOfSilence(device));
    }
  }

  /** Logs why the transport has ended a poll as a miss. */
  void onFailure(Device device, String reason) {
    Map<String, Long> counts = statisticsOf(device).countByProblem;
    if (counts.size() > MAX_PROBLEMS) {
      counts.clear();
    }
    long count = counts.merge(device.cell() + device.id() + reason, 1L, Long::sum);
    if (Long.bitCount(count) == 1) {
      LOG.warn(
          "A poll of {} missed ({} such so far): {}", UserText.quoted(device.id()), count, reason);
    }
  }

  void onAnswer(DeviceAnswer answer, DeviceMessage message) {
    Device device = answer.device();
    KindStatistics kind = statisticsOf(device);
    if (kind.warnedOfSilence) {
      LOG.info("Answers come from {} now", describeKind(device));
    }
    kind.warnedOfSilence = false;
    kind.everHeard = true;
    kind.timeoutsInARow = 0;
    kind.silentDevices.clear();

    String problem = problemWith(answer, message);
    long count = problem == null ? 0 : kind.countByProblem.merge(problem, 1L, Long::sum);
    if (problem != null && Long.bitCount(count) == 1) {
      LOG.warn(
          "A message from {} {} ({} such from its kind so far): {}",
          UserText.quoted(device.id()),
          problem.replace("{time}", Instant.ofEpochMilli(answer.timestampMillis()).toString()),
          count,
          UserText.quoted(Rejection.startOf(message.payload)));
    }
  }

  private static @Nullable String problemWith(DeviceAnswer answer, DeviceMessage message) {
    if (!answer.hasData()) {
      return "holds no data";
    }
    if (answer.timestampMillis() != DeviceMessage.ABSENT) {
      return Math.abs(System.currentTimeMillis() - answer.timestampMillis()) > MAX_CLOCK_SKEW_MILLIS
          ? "is stamped {time}, so its data is old or its clock or time zone is wrong"
          : null;
    }
    if (message.find(answer.device().kind(), DeviceKind.Pointer.TIME).isPresent()) {
      return "has a time that is neither ISO 8601 nor epoch seconds or milliseconds, and is dated"
          + " without it";
    }
    return answer.isUndatable()
        ? "answers a request that this gateway did not make, and is left out"
        : null;
  }

  void onUnknownSender(DeviceMessage message) {
    if (Long.bitCount(++unknownSenders) == 1) {
      LOG.info(
          "Ignored a message on {}, which is from no source of this fleet ({} so far)",
          UserText.quoted(message.origin),
          unknownSenders);
    }
  }

  private static String describeKind(Device device) {
    String kind = device.kind().name();
    return kind.isEmpty() ? "the devices" : "the devices of kind " + UserText.quoted(kind);
  }

  private KindStatistics statisticsOf(Device device) {
    return byKind.computeIfAbsent(device.kind().name(), name -> new KindStatistics());
  }
}
