package io.freshet.gateway.modbus;

import java.io.IOException;
import java.time.Duration;

/**
 * The raw bytes of a socket or a serial port. The library's own transports hand over only whole
 * frames, and lose their place in the stream at an echo or at noise.
 */
interface BytePort extends AutoCloseable {
  static BytePort open(ModbusUrl url, Duration timeout) throws IOException {
    return url.scheme() == ModbusUrl.Scheme.SERIAL
        ? new SerialBytePort(url)
        : new SocketBytePort(url, timeout);
  }

  void write(byte[] bytes) throws IOException;

  /** Returns the bytes that have come, or none after the wait. Throws if the other end is gone. */
  byte[] read(long maxWaitNanos) throws IOException;

  @Override
  void close();
}
