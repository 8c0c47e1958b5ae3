package io.freshet.gateway.modbus;

import com.digitalpetri.modbus.Crc16;
import com.digitalpetri.modbus.MbapHeader;
import com.digitalpetri.modbus.ModbusRtuResponseFrameParser;
import com.digitalpetri.modbus.ModbusRtuResponseFrameParser.Accumulated;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Puts a Modbus request on the wire, and finds the frames among the bytes that come back. */
interface Framing {
  /**
   * A complete frame.
   *
   * @param length its bytes on the wire
   * @param pdu its function code and data
   * @param mayBeCurrent false if the frame itself shows that it answers an earlier request
   */
  record Frame(int length, int unit, ByteBuffer pdu, boolean mayBeCurrent) {}

  byte[] encode(int unit, ByteBuffer pdu);

  /** The frame at the start of the bytes, or null if they hold no whole and valid one. */
  @Nullable Frame frameAt(byte[] bytes);

  /** Modbus TCP: a header with a transaction number, which ties an answer to its request. */
  final class Tcp implements Framing {
    private static final int HEADER_BYTES = 7;
    private static final int LONGEST_PDU = 253;

    private int transaction = ThreadLocalRandom.current().nextInt(1 << Short.SIZE);

    @Override
    public byte[] encode(int unit, ByteBuffer pdu) {
      transaction = (transaction + 1) % (1 << Short.SIZE);
      ByteBuffer frame = ByteBuffer.allocate(HEADER_BYTES + pdu.remaining());
      MbapHeader.Serializer.encode(
          new MbapHeader(transaction, 0, 1 + pdu.remaining(), unit), frame);
      return frame.put(pdu).array();
    }

    @Override
    public @Nullable Frame frameAt(byte[] bytes) {
      if (bytes.length < HEADER_BYTES) {
        return null;
      }
      MbapHeader header = MbapHeader.Serializer.decode(ByteBuffer.wrap(bytes));
      int pduBytes = header.length() - 1;
      int end = HEADER_BYTES + pduBytes;
      if (header.protocolId() != 0
          || pduBytes < 2
          || pduBytes > LONGEST_PDU
          || end > bytes.length) {
        return null;
      }
      ByteBuffer pdu = ByteBuffer.wrap(bytes).slice(HEADER_BYTES, pduBytes);
      return new Frame(end, header.unitId(), pdu, header.transactionId() == transaction);
    }
  }

  /** Modbus RTU: the unit id, the PDU and a checksum, and nothing that names the request. */
  final class Rtu implements Framing {
    static final int OVERHEAD_BYTES = 3;
    private static final int LONGEST_FRAME = 256;

    @Override
    public byte[] encode(int unit, ByteBuffer pdu) {
      ByteBuffer frame = ByteBuffer.allocate(OVERHEAD_BYTES + pdu.remaining());
      frame.order(ByteOrder.LITTLE_ENDIAN).put((byte) unit).put(pdu);
      return frame.putShort((short) crcOf(frame.array(), frame.position())).array();
    }

    @Override
    public @Nullable Frame frameAt(byte[] bytes) {
      byte[] start = Arrays.copyOf(bytes, Math.min(bytes.length, LONGEST_FRAME));
      if (!(new ModbusRtuResponseFrameParser().parse(start) instanceof Accumulated parsed)) {
        return null;
      }
      int length = OVERHEAD_BYTES + parsed.frame().pdu().remaining();
      // The checksum of a frame together with its own checksum is zero.
      return crcOf(bytes, length) == 0
          ? new Frame(length, parsed.frame().unitId(), parsed.frame().pdu(), true)
          : null;
    }

    private static int crcOf(byte[] bytes, int length) {
      Crc16 crc = new Crc16();
      crc.update(ByteBuffer.wrap(bytes, 0, length));
      return crc.getValue();
    }
  }
}
