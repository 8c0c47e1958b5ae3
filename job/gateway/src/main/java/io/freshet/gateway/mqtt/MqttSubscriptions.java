package io.freshet.gateway.mqtt;

import io.freshet.core.text.UserText;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The topic filters that the devices need, and which of them the broker has granted. */
@SuppressWarnings("FutureReturnValueIgnored") // Each subscription reports to onResult.
final class MqttSubscriptions {
  private static final Logger LOG = LoggerFactory.getLogger(MqttSubscriptions.class);

  private final Map<String, Integer> usersByFilter = new LinkedHashMap<>();
  private final Set<String> refused = new LinkedHashSet<>();
  private final Set<String> granted = new HashSet<>();
  private @Nullable MqttConnection connection;
  private long checksWithRefusals;

  /** Counts one more device that needs a topic filter, and subscribes if it is the first. */
  synchronized void add(String filter) {
    if (usersByFilter.merge(filter, 1, Integer::sum) == 1) {
      subscribe(List.of(filter));
    }
  }

  /** Counts one device fewer that needs a topic filter, and unsubscribes if it was the last. */
  synchronized void remove(String filter) {
    if (usersByFilter.merge(filter, -1, Integer::sum) == 0) {
      usersByFilter.remove(filter);
      refused.remove(filter);
      granted.remove(filter);
      if (connection != null) {
        connection.unsubscribe(filter);
      }
    }
  }

  synchronized CompletableFuture<?> subscribeAll(MqttConnection newConnection) {
    connection = newConnection;
    refused.clear();
    granted.clear();
    return subscribe(List.copyOf(usersByFilter.keySet()));
  }

  /** Retries refused filters: on calls 1, 2, 4 and then every 8th. It is called twice a second. */
  synchronized void retryRefused(MqttBrokerOptions broker) {
    if (refused.isEmpty()) {
      if (checksWithRefusals > 0) {
        LOG.info("All subscriptions are granted now");
      }
      checksWithRefusals = 0;
      return;
    }
    boolean powerOfTwo = Long.bitCount(++checksWithRefusals) == 1;
    if (checksWithRefusals == 1 || (powerOfTwo && checksWithRefusals > 100)) {
      LOG.warn("Trying again: {}", describeRefusal(broker));
    }
    if (powerOfTwo || checksWithRefusals % 8 == 0) {
      subscribe(List.copyOf(refused));
    }
  }

  synchronized String describeRefusal(MqttBrokerOptions broker) {
    return broker
        + " refused a subscription; allow this user "
        + refused.stream().limit(3).map(UserText::quoted).collect(Collectors.joining(", "))
        + (refused.size() > 3 ? " and " + (refused.size() - 3) + " more" : "");
  }

  synchronized boolean areAllRefused() {
    return granted.isEmpty() && !refused.isEmpty();
  }

  private CompletableFuture<?> subscribe(List<String> filters) {
    MqttConnection used = connection;
    return used == null
        ? CompletableFuture.completedFuture(true)
        : used.subscribe(filters, (filter, isGranted) -> onResult(used, filter, isGranted));
  }

  private synchronized void onResult(MqttConnection used, String filter, boolean isGranted) {
    if (used.equals(connection) && usersByFilter.containsKey(filter)) {
      (isGranted ? granted : refused).add(filter);
      (isGranted ? refused : granted).remove(filter);
    }
  }
}
