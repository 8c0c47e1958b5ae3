package io.freshet.bench.bus;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plays a {@link NoisyBus} in real time behind a Modbus TCP port on loopback, from its first
 * request on. It notes when each unit answers, so the cost is measured apart from any poller.
 */
final class LiveBus implements AutoCloseable {
  private static final int REQUEST_BYTES = 12;
  private static final int UNIT_AT = 6;

  private final NoisyBus bus;
  private final ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());

  /** For each unit, the slots in which it took a sample that it then sent. */
  private final List<BitSet> samples;

  private volatile long startNanos;

  LiveBus(NoisyBus bus) throws IOException {
    this.bus = bus;
    this.samples = Stream.generate(BitSet::new).limit(bus.units().size()).toList();
    Thread thread = new Thread(this::serve, "live bus");
    thread.setDaemon(true);
    thread.start();
  }

  int port() {
    return server.getLocalPort();
  }

  long slot() {
    return startNanos == 0 ? 0 : (System.nanoTime() - startNanos) / NoisyBus.SLOT.toNanos();
  }

  private void serve() {
    while (!server.isClosed()) {
      try (Socket client = server.accept()) {
        client.setTcpNoDelay(true);
        DataInputStream in = new DataInputStream(client.getInputStream());
        for (byte[] request = new byte[REQUEST_BYTES]; ; ) {
          in.readFully(request);
          answer(request, client.getOutputStream());
        }
      } catch (IOException | InterruptedException hungUp) {
        // The poller may connect again.
      }
    }
  }

  private void answer(byte[] request, OutputStream out) throws IOException, InterruptedException {
    startNanos = startNanos == 0 ? System.nanoTime() : startNanos;
    int unit = request[UNIT_AT] - 1;
    int slot = (int) slot();
    if (bus.answers().get(unit).get(slot)) {
      Thread.sleep(bus.units().get(unit).rules().size() * NoisyBus.SLOT.toMillis());
      synchronized (samples) {
        samples.get(unit).set(slot);
      }
      // The request's header with another length, its unit and function, and one register.
      out.write(
          ByteBuffer.allocate(11)
              .put(request, 0, 4)
              .putShort((short) 5)
              .put(request, UNIT_AT, 2)
              .put((byte) 2)
              .array());
    }
  }

  /** The living units' summed mean cost over the first slots. */
  double meanCost(int slots) {
    synchronized (samples) {
      return bus.living()
              .mapToDouble(
                  unit ->
                      IntStream.range(0, slots)
                          .mapToDouble(
                              slot ->
                                  bus.units()
                                      .get(unit)
                                      .cost()
                                      .at(slot - samples.get(unit).previousSetBit(slot - 1)))
                          .sum())
              .sum()
          / slots;
    }
  }

  /** The share of the first slots that answers took. */
  double answeredShare(int slots) {
    synchronized (samples) {
      return bus.living()
              .map(
                  unit ->
                      samples.get(unit).get(0, slots).cardinality()
                          * bus.units().get(unit).rules().size())
              .sum()
          / (double) slots;
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
