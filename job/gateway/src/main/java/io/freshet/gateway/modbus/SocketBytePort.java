package io.freshet.gateway.modbus;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Arrays;

/** A TCP connection to a Modbus server or converter. */
final class SocketBytePort implements BytePort {

  private final SocketChannel channel = SocketChannel.open();
  private final ByteBuffer input = ByteBuffer.allocate(512);

  SocketBytePort(ModbusUrl url, Duration timeout) throws IOException {
    try {
      channel.socket().setTcpNoDelay(true);
      channel
          .socket()
          .connect(new InetSocketAddress(url.target(), url.port()), millisIn(timeout.toNanos()));
    } catch (IOException e) {
      close();
      throw e instanceof UnknownHostException
          ? new IOException("the host name is not known", e)
          : e;
    }
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    channel.socket().getOutputStream().write(bytes);
  }

  @Override
  public byte[] read(long maxWaitNanos) throws IOException {
    int count = maxWaitNanos > 0 ? readWithin(maxWaitNanos) : readAtOnce();
    if (count < 0) {
      throw new EOFException("the other end hung up");
    }
    return Arrays.copyOf(input.array(), count);
  }

  private int readWithin(long nanos) throws IOException {
    channel.socket().setSoTimeout(millisIn(nanos));
    try {
      return channel.socket().getInputStream().read(input.array());
    } catch (SocketTimeoutException nothingCame) {
      return 0;
    }
  }

  /** Rounds up, since a socket takes 0 for no limit. */
  private static int millisIn(long nanos) {
    return (int) Math.min(Integer.MAX_VALUE, 1 + nanos / 1_000_000);
  }

  /** Unlike {@code available()}, this also notices a connection that the other end has closed. */
  private int readAtOnce() throws IOException {
    channel.configureBlocking(false);
    int count = channel.read(input.clear());
    channel.configureBlocking(true);
    return count;
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException e) {
      // Nothing is left to send, so a failure to close loses nothing.
    }
  }
}
