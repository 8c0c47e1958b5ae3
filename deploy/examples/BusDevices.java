import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Stands in for the meters of bus.yaml, behind a Modbus TCP converter on 127.0.0.1. Units 1 to 8
 * answer in 60 ms, and the others never do. Typing a unit's number switches it off or on.
 *
 * <p>Usage: {@code java BusDevices.java [PORT]}
 */
@SuppressWarnings("DefaultPackage") // Java runs a single file most simply if it has no package.
final class BusDevices {
  private static final int ANSWER_MILLIS = 60;
  private static final int READ_INPUT_REGISTERS = 4;
  private static final Set<Integer> LIVING = ConcurrentHashMap.newKeySet();

  private BusDevices() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    LIVING.addAll(Set.of(1, 2, 3, 4, 5, 6, 7, 8));
    int port = args.length > 0 ? Integer.parseInt(args[0]) : 5020;
    try (ServerSocket server = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
      System.out.printf("Meters on tcp://127.0.0.1:%s. Ctrl-C stops it.%n", port);
      Thread keyboard = new Thread(BusDevices::switchUnits);
      keyboard.setDaemon(true);
      keyboard.start();
      while (true) {
        try (Socket client = server.accept()) {
          serve(client);
        } catch (IOException hungUp) {
          // Like many converters, this one serves one connection and then waits for the next.
        }
      }
    }
  }

  private static void serve(Socket client) throws IOException, InterruptedException {
    client.setTcpNoDelay(true);
    DataInputStream in = new DataInputStream(client.getInputStream());
    while (true) {
      int transactionAndProtocol = in.readInt();
      byte[] request = new byte[Math.max(6, in.readUnsignedShort())];
      in.readFully(request);
      if (LIVING.contains((int) request[0])) {
        Thread.sleep(ANSWER_MILLIS);
        ByteBuffer answer = answerTo(ByteBuffer.wrap(request));
        ByteBuffer frame = ByteBuffer.allocate(6 + answer.remaining());
        frame.putInt(transactionAndProtocol).putShort((short) answer.remaining()).put(answer);
        client.getOutputStream().write(frame.array());
      }
    }
  }

  private static ByteBuffer answerTo(ByteBuffer request) {
    byte unit = request.get();
    byte function = request.get();
    int from = 2 * request.getChar();
    int bytes = 2 * request.getChar();
    long millis = System.currentTimeMillis();
    int energy = 100_000 * unit + (int) (millis / 1000 % 100_000);
    ByteBuffer registers = ByteBuffer.allocate(8);
    registers.putFloat(228 + (millis % 40) / 10f).putInt(Integer.rotateLeft(energy, 16));
    ByteBuffer answer = ByteBuffer.allocate(16).put(unit);
    if (function != READ_INPUT_REGISTERS || from + bytes > registers.limit()) {
      byte exception = (byte) (function != READ_INPUT_REGISTERS ? 1 : 2);
      return answer.put((byte) (function | 0x80)).put(exception).flip();
    }
    return answer.put(function).put((byte) bytes).put(registers.array(), from, bytes).flip();
  }

  private static void switchUnits() {
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .filter(line -> line.matches("\\d{1,2}"))
        .map(Integer::valueOf)
        .forEach(
            unit -> {
              boolean isOn = !LIVING.remove(unit) && LIVING.add(unit);
              System.out.printf("Unit %s is %s.%n", unit, isOn ? "on" : "off");
            });
  }
}
