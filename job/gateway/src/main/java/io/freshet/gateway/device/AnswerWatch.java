package io.freshet.gateway.device;

import io.freshet.core.message.Rejection;
import io.freshet.core.text.UserText;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator, sparingly, of devices that say nothing or nothing of use. */
final class AnswerWatch {
  private static final Logger LOG = LoggerFactory.getLogger(AnswerWatch.class);

  /** So many silent polls in a row are worth a warning: at first, and once answers have come. */
  private static final int FIRST_SILENCE = 5;

  private static final int LATER_SILENCE = 20;

  /** So many silent devices stand for any number. */
  private static final int MANY_DEVICES = 16;

  /** A stamp that is further from now may well be in another time zone. */
  private static final Duration ODD_CLOCK = Duration.ofMinutes(25);

  private static final class Kind {
    final Set<Device> silent = new HashSet<>();
    int pollable;
    long silentPolls;
    boolean everHeard;
    boolean warned;
    long refusals;
    long badStamps;
    long oddClocks;
    long unknownPolls;
  }

  private final Map<Protocol, Kind> kinds = new HashMap<>();
  private long strays;

  void count(Device device, int change) {
    kindOf(device).pollable += device.rules().push() ? 0 : change;
  }

  /** An MQTT 3.1.1 broker that denies a topic does not say so. Silence is the only sign of it. */
  void onSilence(Device device) {
    if (device.rules().push()) {
      return;
    }
    Kind kind = kindOf(device);
    kind.silentPolls++;
    if (kind.silent.size() < MANY_DEVICES) {
      kind.silent.add(device);
    }
    if (!kind.warned
        && kind.silentPolls >= (kind.everHeard ? LATER_SILENCE : FIRST_SILENCE)
        && kind.silent.size() >= Math.min(MANY_DEVICES, kind.pollable / 2 + 1)) {
      kind.warned = true;
      Protocol protocol = device.protocol();
      LOG.warn(
          "Nothing at all answers among {}: {} polls in a row got no reply. Likely causes: the"
              + " broker's access rules (ACL) silently deny this user to write {} or to read {};"
              + " the devices use other topics or addresses; or they are off or on another broker",
          protocol,
          kind.silentPolls,
          UserText.quoted(protocol.pollTopic(device, 0, 0)),
          UserText.quoted(protocol.subscription(device)));
    }
  }

  void onMessage(Directory.Heard heard, Payload payload, byte[] message) {
    Device device = heard.device();
    Kind kind = kindOf(device);
    if (kind.warned) {
      LOG.info("Answers come from {} now", device.protocol());
    }
    kind.warned = false;
    kind.everHeard = true;
    kind.silentPolls = 0;
    kind.silent.clear();
    Answer answer = heard.answer();
    if (!answer.good()) {
      note(++kind.refusals, device, "holds no data", message);
    } else if (answer.stamp() == Answer.NONE && payload.statesTime(device.protocol())) {
      note(
          ++kind.badStamps,
          device,
          "has a time that is neither ISO 8601 nor epoch seconds or milliseconds, and is dated"
              + " without it",
          message);
    } else if (answer.stamp() != Answer.NONE
        && Math.abs(System.currentTimeMillis() - answer.stamp()) > ODD_CLOCK.toMillis()) {
      note(
          ++kind.oddClocks,
          device,
          "is stamped "
              + Instant.ofEpochMilli(answer.stamp())
              + ", so its data is old or its clock or time zone is wrong",
          message);
    } else if (answer.polled() == Answer.UNKNOWN_POLL && answer.stamp() == Answer.NONE) {
      note(
          ++kind.unknownPolls,
          device,
          "answers a request that this gateway did not make, and is left out",
          message);
    }
  }

  void onStray(String topic) {
    if (Long.bitCount(++strays) == 1) {
      LOG.info(
          "Ignored a message on {}, which is from no source of this fleet ({} so far)",
          UserText.quoted(topic),
          strays);
    }
  }

  private static void note(long count, Device device, String what, byte[] message) {
    if (Long.bitCount(count) == 1) {
      LOG.warn(
          "A message from {} {} ({} such from its kind so far): {}",
          UserText.quoted(device.id()),
          what,
          count,
          UserText.quoted(Rejection.startOf(message)));
    }
  }

  private Kind kindOf(Device device) {
    return kinds.computeIfAbsent(device.protocol(), protocol -> new Kind());
  }
}
