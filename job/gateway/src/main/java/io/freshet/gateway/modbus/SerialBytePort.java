package io.freshet.gateway.modbus;

import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;

/** A serial port with eight data bits, such as an RS-485 adapter. */
final class SerialBytePort implements BytePort {
  /** The port is polled, since a blocking read can only time out in tenths of a second. */
  private static final long POLL_NANOS = 500_000;

  private static final int WRITE_TIMEOUT_MILLIS = 1000;

  private final SerialPort port;

  SerialBytePort(ModbusUrl url) throws IOException {
    Path path = Path.of(url.target());
    // Given a path that is missing, jSerialComm would try a device of the same name in /dev.
    if (!Files.exists(path)) {
      throw new IOException("there is no such port; is the adapter plugged in?");
    }
    if (!Files.isReadable(path) || !Files.isWritable(path)) {
      throw new IOException(
          "this user may not use the port; on Debian, add it to the group dialout");
    }
    port = SerialPort.getCommPort(path.toRealPath().toString());
    port.setComPortParameters(
        url.baud(),
        Byte.SIZE,
        url.stopBits() == 1 ? SerialPort.ONE_STOP_BIT : SerialPort.TWO_STOP_BITS,
        switch (url.parity()) {
          case NONE -> SerialPort.NO_PARITY;
          case EVEN -> SerialPort.EVEN_PARITY;
          case ODD -> SerialPort.ODD_PARITY;
        });
    port.setComPortTimeouts(SerialPort.TIMEOUT_WRITE_BLOCKING, 0, WRITE_TIMEOUT_MILLIS);
    if (!port.openPort(0)) {
      throw new IOException(
          "the port cannot be opened (error %s); another program may hold it, or it may not take these settings"
              .formatted(port.getLastErrorCode()));
    }
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    if (port.writeBytes(bytes, bytes.length) != bytes.length) {
      throw gone();
    }
  }

  @Override
  public byte[] read(long maxWaitNanos) throws IOException {
    long start = System.nanoTime();
    int available;
    while ((available = port.bytesAvailable()) == 0 && System.nanoTime() - start < maxWaitNanos) {
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException("the gateway is stopping");
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    byte[] bytes = new byte[Math.max(0, available)];
    int count = available > 0 ? port.readBytes(bytes, available) : available;
    if (count < 0) {
      throw gone();
    }
    return Arrays.copyOf(bytes, count);
  }

  private static IOException gone() {
    return new IOException("the port has gone; was the adapter unplugged?");
  }

  @Override
  public void close() {
    port.closePort();
  }
}
