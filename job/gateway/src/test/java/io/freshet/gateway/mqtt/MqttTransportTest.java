package io.freshet.gateway.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import picocli.CommandLine;

/** Devices that join and leave while the transport is connected to a real MQTT broker. */
@Timeout(60)
class MqttTransportTest {
  private final BlockingQueue<DeviceMessage> received = new LinkedBlockingQueue<>();

  @Test
  void aSharedSubscriptionLastsUntilItsLastDeviceIsRemoved() throws Exception {
    Device first = new Device("yard", "first");
    Device second = new Device("yard", "second");
    Device other = new Device("hall", "other");
    try (TestBroker broker = new TestBroker(Map.of());
        Transport transport =
            CommandLine.populateCommand(new MqttOptions(), "--mqtt=" + broker.url())
                .create(List.of("yard"), Duration.ZERO)) {
      List.of(first, second, other).forEach(transport::put);
      transport.start(received::add, System::nanoTime);

      transport.put(second);
      transport.remove(first);
      transport.poll(second, 1);
      assertThat(transport.senderOf(received.take()).device()).isSameAs(second);

      transport.remove(second);
      await().until(() -> !broker.unsubscribed.isEmpty());
      assertThat(broker.unsubscribed).containsExactly("freshet/yard/+/answer");
      transport.poll(second, 2);
      transport.poll(other, 2);
      assertThat(received.take().origin).isEqualTo("freshet/hall/other/answer");
    }
  }
}
