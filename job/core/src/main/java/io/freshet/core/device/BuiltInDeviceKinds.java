package io.freshet.core.device;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The kinds of device that need no description in the fleet file. */
final class BuiltInDeviceKinds {
  static final Map<String, DeviceKind> ALL =
      Stream.of(
              // Tasmota's StatusSNS.Time is local time with no zone, so it cannot date the answer.
              DeviceKind.of(
                  "tasmota",
                  Map.of(
                      "poll.topic", "cmnd/{source}/STATUS",
                      "poll.payload", "10",
                      "answer.topic", "stat/{source}/STATUS10",
                      "answer.require", "/StatusSNS")),
              // No field is common to all Zigbee devices, so any reading counts as an answer.
              DeviceKind.of(
                  "zigbee2mqtt",
                  Map.of(
                      "poll.topic", "zigbee2mqtt/{source}/get",
                      "poll.payload", "{\"state\":\"\"}",
                      "answer.topic", "zigbee2mqtt/{source}",
                      "answer.time", "/last_seen",
                      "answer.require", "")),
              // A Shelly answers on the topic that the poll names as "src", followed by /rpc. The
              // "src" in its answer is its factory id, which may differ from its address.
              DeviceKind.of(
                  "shelly",
                  Map.of(
                      "poll.topic", "{source}/rpc",
                      "poll.payload",
                          "{\"id\":{request},\"src\":\"freshet/shelly/{source}\",\"method\":\"Shelly.GetStatus\"}",
                      "answer.topic", "freshet/shelly/{source}/rpc",
                      "answer.request", "/id",
                      "answer.require", "/result")))
          .collect(Collectors.toUnmodifiableMap(DeviceKind::name, kind -> kind));

  private BuiltInDeviceKinds() {}
}
