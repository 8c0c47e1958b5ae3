package io.freshet.gateway.modbus;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.gateway.transport.Device;
import io.freshet.gateway.transport.DeviceMessage;
import io.freshet.gateway.transport.Transport;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Polls Modbus devices, and never writes to one. A cell's URL names its bus, or with a placeholder
 * a host for each source. Devices at the same place share one {@link ModbusLine}.
 */
final class ModbusTransport implements Transport {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{params\\.([^{}]+)}");
  private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

  private final Map<String, String> urlByCell;
  private final Duration timeout;
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "freshet-modbus");
            thread.setDaemon(true);
            return thread;
          });
  private final Map<String, ModbusLine> lineByPlace = new HashMap<>();
  private final Map<String, ModbusLine> busByCell = new HashMap<>();
  private final Map<Device, ModbusLine> lineByDevice = new HashMap<>();

  /** How many devices and cells use each line. It is closed when the last one leaves. */
  private final Map<ModbusLine, Integer> users = new HashMap<>();

  private volatile Consumer<DeviceMessage> listener = message -> {};

  ModbusTransport(Map<String, String> urlByCell, Duration timeout) {
    this.urlByCell = urlByCell;
    this.timeout = timeout;
    urlByCell.forEach(
        (cell, url) -> {
          if (!PLACEHOLDER.matcher(url).find()) {
            busByCell.put(cell, acquire(ModbusUrl.parse(url), true));
          }
        });
  }

  @Override
  public void start(Consumer<DeviceMessage> newListener, LongSupplier nanoClock) {
    listener = newListener;
    busByCell.values().forEach(ModbusLine::start);
  }

  @Override
  public void put(Device device) {
    ModbusLine former = lineByDevice.remove(device);
    try {
      lineByDevice.put(device, acquire(urlOf(device), false));
    } catch (BadInputException e) {
      throw e.at("source " + UserText.quoted(device.id()));
    } finally {
      release(former);
    }
  }

  private ModbusUrl urlOf(Device device) {
    if (device.kind().registers() == null) {
      throw new BadInputException(
          "it has no registers to read; give it a device whose kind has a modbus section");
    }
    String filled =
        PLACEHOLDER
            .matcher(requireNonNull(urlByCell.get(device.cell())))
            .replaceAll(found -> Matcher.quoteReplacement(paramOf(device, found.group(1))));
    ModbusUrl url = ModbusUrl.parse(filled);
    if (url.isRtu() && unitOf(device) == 0) {
      throw new BadInputException(
          "on a serial line the address 0 is the broadcast, which nobody answers; give its unit"
              + " id");
    }
    return url;
  }

  private static String paramOf(Device device, String name) {
    String value = device.endpoint().params().get(name);
    if (value == null) {
      throw new BadInputException(
          "--modbus needs " + UserText.quoted(name) + " among its params; add it there");
    }
    return value;
  }

  private static int unitOf(Device device) {
    return Integer.parseInt(device.address());
  }

  private ModbusLine acquire(ModbusUrl url, boolean isBus) {
    ModbusLine line =
        lineByPlace.computeIfAbsent(
            url.place(),
            place ->
                new ModbusLine(url, isBus, timeout, threads, message -> listener.accept(message)));
    if (!line.url.equals(url)) {
      throw new BadInputException(
          "--modbus has two different URLs for "
              + UserText.quoted(url.place())
              + "; make them the same");
    }
    users.merge(line, 1, Integer::sum);
    return line;
  }

  private void release(@Nullable ModbusLine line) {
    if (line != null && users.merge(line, -1, Integer::sum) == 0) {
      users.remove(line);
      lineByPlace.remove(line.url.place());
      line.close();
    }
  }

  @Override
  public void remove(Device device) {
    release(lineByDevice.remove(device));
  }

  @Override
  public void poll(Device device, long slot) {
    Sender sender = new Sender(device, slot);
    ModbusLine line = lineByDevice.get(device);
    if (line != null) {
      line.submit(
          new ModbusPoll(sender, unitOf(device), requireNonNull(device.kind().registers())));
    } else {
      String failure = "it cannot be reached over Modbus, as was logged when it was added";
      listener.accept(
          new DeviceMessage("", new byte[0], new DeviceMessage.Outcome(sender, failure, 0)));
    }
  }

  @Override
  public Sender senderOf(DeviceMessage message) {
    return requireNonNull(message.outcome).sender();
  }

  @Override
  public boolean isUp(String cell) {
    ModbusLine bus = busByCell.get(cell);
    return bus == null || bus.isUp();
  }

  @Override
  public boolean isBus(String cell) {
    return busByCell.containsKey(cell);
  }

  @Override
  public boolean reportsMisses() {
    return true;
  }

  @Override
  public boolean isReadyFor(Device device) {
    ModbusLine line = lineByDevice.get(device);
    return line == null || !line.isResting(unitOf(device));
  }

  @Override
  public String likelyCausesOfSilence(Device device) {
    if (!lineByDevice.containsKey(device)) {
      return "they lack a Modbus kind or a param of the URL";
    }
    return "the unit ids or the register map are wrong; the baud rate or the parity differs; wires"
        + " A and B are swapped; or the converter wants the other of tcp:// and rtu+tcp://";
  }

  @Override
  public void close() {
    lineByPlace.values().forEach(ModbusLine::close);
    threads.shutdownNow();
    try {
      threads.awaitTermination(CLOSE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
