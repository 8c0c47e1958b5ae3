package io.freshet.gateway.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.freshet.core.device.DeviceKind;
import io.freshet.core.device.DeviceTopics;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.RequestNumbers;
import io.freshet.gateway.transport.Transport.Sender;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Knows on which topic each device is polled, and which device a received message is from. */
public final class DeviceTopicRouter {
  private static final Logger LOG = LoggerFactory.getLogger(DeviceTopicRouter.class);

  /** A device's answer topic and address, kept so that it can be removed after they change. */
  private record Route(String pattern, String address) {}

  private final Map<String, MessageTemplates> templatesByKind = new HashMap<>();
  private final Map<Device, Route> routes = new HashMap<>();
  private final Map<String, DevicesOnTopic> byPattern = new HashMap<>();
  private final RequestNumbers requests = new RequestNumbers();

  /**
   * For each form of answer topic, the positions of the levels that vary between polls. A received
   * topic is looked up with each list of levels replaced by "+" in turn.
   */
  private final Set<List<Integer>> varyingLevels = new LinkedHashSet<>();

  /**
   * By topic pattern, the devices whose answers could be mistaken for those of a device already on
   * that topic.
   */
  private final Map<String, Set<Device>> blocked = new HashMap<>();

  /** {@code defaultTopics} are for the sources that name no kind of device. */
  public DeviceTopicRouter(DeviceTopics defaultTopics) {
    templatesByKind.put(DeviceKind.UNSTATED.name(), new MessageTemplates(defaultTopics));
  }

  public MessageTemplates templatesOf(Device device) {
    return templatesByKind.computeIfAbsent(
        device.kind().name(), name -> new MessageTemplates(requireNonNull(device.kind().topics())));
  }

  /** Adds or updates a device. Throws if its answers could not be told from another device's. */
  public void put(Device device) {
    Route former = leaveTopic(device);
    Device conflict = joinTopic(device);
    unblock(former);
    if (conflict != null) {
      String topic = UserText.quoted(templatesOf(device).answerTopic(device).pattern());
      throw new BadInputException(
          String.format(
              "the sources %s and %s would both answer on %s; %s",
              nameOf(conflict), nameOf(device), topic, remedy(device, conflict)));
    }
  }

  public void remove(Device device) {
    unblock(leaveTopic(device));
  }

  /** Registers a device on its answer topic. Returns the device that it conflicts with, if any. */
  private @Nullable Device joinTopic(Device device) {
    AnswerTopic topic = templatesOf(device).answerTopic(device);
    String pattern = topic.pattern();
    routes.put(device, new Route(pattern, device.address()));
    varyingLevels.add(topic.varyingLevels());
    DevicesOnTopic devices = byPattern.computeIfAbsent(pattern, key -> new DevicesOnTopic());
    Device conflict = devices.addOrFindConflict(templatesOf(device), device);
    if (conflict != null) {
      blocked.computeIfAbsent(pattern, key -> new LinkedHashSet<>()).add(device);
    }
    return conflict;
  }

  private @Nullable Route leaveTopic(Device device) {
    Route route = routes.remove(device);
    if (route != null) {
      blocked.getOrDefault(route.pattern, new HashSet<>()).remove(device);
      DevicesOnTopic devices = requireNonNull(byPattern.get(route.pattern));
      devices.remove(route.address, device);
      if (devices.isEmpty()) {
        byPattern.remove(route.pattern);
      }
    }
    return route;
  }

  /** When a device has left a topic, tries again to register those that conflicted with it. */
  private void unblock(@Nullable Route left) {
    Set<Device> waiting = left == null ? null : blocked.remove(left.pattern);
    for (Device device : requireNonNullElse(waiting, Set.<Device>of())) {
      if (joinTopic(device) == null) {
        LOG.info("The source {} can be heard now", nameOf(device));
      }
    }
  }

  private static String nameOf(Device device) {
    return UserText.quoted(device.id()) + " of cell " + UserText.quoted(device.cell());
  }

  private static String remedy(Device device, Device conflict) {
    if (device.kind().equals(DeviceKind.UNSTATED) && !device.cell().equals(conflict.cell())) {
      return "give {cell} a level of its own in --poll-topic and --answer-topic";
    }
    return device.address().equals(conflict.address())
        ? "give each an address of its own"
        : "put {source} in answer.topic, or tell them apart with answer.source, or with"
            + " answer.request if both are polled";
  }

  /** Gives a poll its request number, and passes its topic and payload to {@code publish}. */
  public void poll(Device device, long slot, BiConsumer<String, byte[]> publish) {
    long request = requests.next(device, slot);
    MessageTemplates templates = templatesOf(device);
    publish.accept(
        templates.pollTopic(device, slot, request),
        templates.pollPayload(device, slot, request).getBytes(UTF_8));
  }

  /** Finds the sender of a message whose origin is its topic. Null if it is no known device. */
  public @Nullable Sender senderOf(DeviceMessage message) {
    for (List<Integer> levels : varyingLevels) {
      DevicesOnTopic devices = byPattern.get(AnswerTopic.mask(message.origin, levels));
      Sender sender = devices == null ? null : devices.senderOf(message, requests);
      if (sender != null) {
        return sender;
      }
    }
    return null;
  }
}
