package io.freshet.gateway.modbus;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A converter on loopback that takes one connection at a time, and answers as a test tells it to.
 * By default every register of a unit holds 100 times the unit id plus the request's number.
 */
final class FaultyConverter implements AutoCloseable {
  /** One request, and the ways to answer it. */
  final class Request {
    final byte[] bytes;
    final int unit;
    final int number;
    private final Socket client;

    Request(byte[] bytes, Socket client) {
      this.bytes = bytes;
      this.client = client;
      this.unit = bytes[isRtu ? 0 : 6];
      this.number = requests.incrementAndGet();
    }

    byte[] answer() {
      return answerAs(unit, bytes[isRtu ? 5 : 11]);
    }

    byte[] answerAs(int from, int registers) {
      ByteBuffer pdu =
          ByteBuffer.allocate(2 + 2 * registers).put((byte) 3).put((byte) (2 * registers));
      while (pdu.hasRemaining()) {
        pdu.putShort((short) (100 * from + number));
      }
      return frame(from, pdu.array());
    }

    byte[] frame(int from, byte... pdu) {
      if (isRtu) {
        return new Framing.Rtu().encode(from, ByteBuffer.wrap(pdu));
      }
      return ByteBuffer.allocate(7 + pdu.length)
          .put(bytes, 0, 4)
          .putShort((short) (1 + pdu.length))
          .put((byte) from)
          .put(pdu)
          .array();
    }

    /** Sends each part a little after the one before, as a slow line would. */
    void send(byte[]... parts) throws IOException, InterruptedException {
      for (byte[] part : parts) {
        client.getOutputStream().write(part);
        Thread.sleep(3);
      }
    }

    void hangUp() throws IOException {
      client.close();
    }
  }

  interface Reply {
    void to(Request request) throws IOException, InterruptedException;
  }

  static final Reply PROPER = request -> request.send(request.answer());

  final AtomicInteger requests = new AtomicInteger();
  final AtomicInteger connections = new AtomicInteger();
  volatile Reply reply = PROPER;

  /** Requests that come sooner than this after the connection or the last answer are lost. */
  volatile Duration deafFor = Duration.ZERO;

  volatile boolean isTaken;

  private final boolean isRtu;
  private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());

  FaultyConverter(String scheme) throws IOException {
    this.isRtu = !scheme.equals("tcp");
    Thread thread = new Thread(this::accept, "converter");
    thread.setDaemon(true);
    thread.start();
  }

  int port() {
    return server.getLocalPort();
  }

  String url() {
    return (isRtu ? "rtu+tcp" : "tcp") + "://127.0.0.1:" + port();
  }

  private void accept() {
    while (!server.isClosed()) {
      try (Socket client = server.accept()) {
        connections.incrementAndGet();
        client.setTcpNoDelay(true);
        serve(client);
      } catch (IOException | InterruptedException hungUp) {
        // The next connection is served.
      }
    }
  }

  private void serve(Socket client) throws IOException, InterruptedException {
    DataInputStream in = new DataInputStream(client.getInputStream());
    while (!isTaken) {
      if (!deafFor.isZero()) {
        Thread.sleep(deafFor.toMillis());
        in.skipNBytes(in.available());
      }
      byte[] bytes = new byte[isRtu ? 8 : 12];
      in.readFully(bytes);
      reply.to(new Request(bytes, client));
    }
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
