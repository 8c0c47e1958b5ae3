package io.freshet.gateway.modbus;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import picocli.CommandLine;

/** The real transport, as {@code --modbus} makes it, with the devices of a fleet. */
final class ModbusRig implements AutoCloseable {
  final Transport transport;
  private final Map<String, Device> devices = new HashMap<>();
  private final BlockingQueue<DeviceMessage> outcomes = new LinkedBlockingQueue<>();

  ModbusRig(String fleetFile, Duration timeout, String... urls) {
    Fleet fleet = FleetReader.read(fleetFile);
    String[] flags = Stream.of(urls).map(url -> "--modbus=" + url).toArray(String[]::new);
    transport =
        CommandLine.populateCommand(new ModbusOptions(), flags)
            .create(List.copyOf(fleet.cells().keySet()), timeout);
    for (Source source : fleet.sources()) {
      Device device = new Device(source.cell(), source.id());
      device.update(source, fleet.settings().devices());
      devices.put(source.id(), device);
      transport.put(device);
    }
    transport.start(outcomes::add, System::nanoTime);
  }

  Device device(String id) {
    return devices.get(id);
  }

  /** Waits for the line, polls a source, and returns its payload, or "miss: " and the reason. */
  String poll(String id) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .until(() -> transport.isUp(device(id).cell()));
    transport.poll(device(id), 0);
    return next(id);
  }

  String next(String id) {
    DeviceMessage message = assertDoesNotThrow(() -> outcomes.poll(30, TimeUnit.SECONDS));
    assertThat(transport.senderOf(message).device()).isSameAs(device(id));
    String failure = message.outcome.failure();
    return failure == null ? new String(message.payload, UTF_8) : "miss: " + failure;
  }

  @Override
  public void close() {
    transport.close();
  }
}
