package io.freshet.gateway.modbus;

import com.digitalpetri.modbus.pdu.ReadCoilsRequest;
import com.digitalpetri.modbus.pdu.ReadDiscreteInputsRequest;
import com.digitalpetri.modbus.pdu.ReadHoldingRegistersRequest;
import com.digitalpetri.modbus.pdu.ReadInputRegistersRequest;
import io.freshet.core.modbus.ReadRequest;
import io.freshet.core.text.Durations;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One request, and the search for its answer in the bytes that follow it. Whatever else is on the
 * line is passed over: noise, the request's own echo, and frames of other units or other requests.
 */
final class ModbusExchange {
  private static final int EXCEPTION_FLAG = 0x80;

  /** Only the latest bytes are searched, so that a line full of noise takes little work. */
  private static final int KEPT_BYTES = 1024;

  final byte[] requestFrame;
  private final Framing framing;
  private final int unit;
  private final ReadRequest request;
  private final int function;
  private final boolean expectsEcho;
  private byte[] received = {};

  /** What came in place of the answer, or null if the line was silent but for an echo. */
  private @Nullable String cameInstead;

  ModbusExchange(Framing framing, int unit, ReadRequest request, boolean expectsEcho) {
    this.framing = framing;
    this.unit = unit;
    this.request = request;
    this.expectsEcho = expectsEcho;
    ByteBuffer pdu = ByteBuffer.allocate(5);
    int from = request.from();
    int count = request.count();
    switch (request.table()) {
      case COIL -> ReadCoilsRequest.Serializer.encode(new ReadCoilsRequest(from, count), pdu);
      case DISCRETE ->
          ReadDiscreteInputsRequest.Serializer.encode(
              new ReadDiscreteInputsRequest(from, count), pdu);
      case HOLDING ->
          ReadHoldingRegistersRequest.Serializer.encode(
              new ReadHoldingRegistersRequest(from, count), pdu);
      case INPUT ->
          ReadInputRegistersRequest.Serializer.encode(
              new ReadInputRegistersRequest(from, count), pdu);
    }
    this.function = pdu.get(0);
    this.requestFrame = framing.encode(unit, pdu.flip());
  }

  /** Takes more bytes, and returns the answer's data once it is there. */
  byte @Nullable [] take(byte[] bytes) throws PollFailure {
    ByteBuffer all = ByteBuffer.allocate(received.length + bytes.length).put(received).put(bytes);
    received = Arrays.copyOfRange(all.array(), Math.max(0, all.limit() - KEPT_BYTES), all.limit());
    cameInstead = null;
    boolean sawEcho = false;
    for (int at = 0; at < received.length; ) {
      byte[] rest = Arrays.copyOfRange(received, at, received.length);
      int common = Arrays.mismatch(rest, requestFrame);
      if ((common < 0 || common == requestFrame.length) && !(expectsEcho && sawEcho)) {
        sawEcho = true;
        at += requestFrame.length;
        continue;
      }
      // The start of an echo can look like a whole answer, so none counts before the echo is over.
      if (expectsEcho && !sawEcho) {
        cameInstead = "the request was not echoed, although the URL says echo";
        at++;
        continue;
      }
      Framing.Frame frame = framing.frameAt(rest);
      if (frame != null && isAnswer(frame)) {
        byte[] data = new byte[request.answerBytes()];
        frame.pdu().get(2, data);
        return data;
      }
      if (frame == null && common < rest.length && isGarbledAnswer(rest)) {
        throw failure("has a bad checksum; check the wiring, the termination and the parity");
      }
      if (frame == null && cameInstead == null) {
        cameInstead =
            "only a short or garbled frame came; check the baud rate and the parity, and whether"
                + " the URL should start with tcp or with rtu+tcp";
      }
      at += frame == null ? 1 : frame.length();
    }
    return null;
  }

  private boolean isAnswer(Framing.Frame frame) throws PollFailure {
    ByteBuffer pdu = frame.pdu();
    if (!frame.mayBeCurrent()) {
      return false;
    }
    if (frame.unit() != unit) {
      cameInstead = "an answer came from unit " + frame.unit() + " instead";
    } else if (Byte.toUnsignedInt(pdu.get(0)) == function + EXCEPTION_FLAG) {
      throw failure("is " + ExceptionMeanings.of(Byte.toUnsignedInt(pdu.get(1)), request));
    } else if (pdu.get(0) != function) {
      cameInstead = "an answer to another function came instead";
    } else if (Byte.toUnsignedInt(pdu.get(1)) != request.answerBytes()
        || pdu.limit() - 2 != request.answerBytes()) {
      cameInstead =
          "an answer came with %s bytes of data in place of %s"
              .formatted(pdu.limit() - 2, request.answerBytes());
    } else {
      return true;
    }
    return false;
  }

  /** Whether an RTU frame that failed its checksum has the header and the length of the answer. */
  private boolean isGarbledAnswer(byte[] bytes) {
    return framing instanceof Framing.Rtu
        && bytes.length >= Framing.Rtu.OVERHEAD_BYTES + 2 + request.answerBytes()
        && bytes[0] == (byte) unit
        && bytes[1] == function
        && bytes[2] == (byte) request.answerBytes();
  }

  boolean heardNothing() {
    return received.length == 0;
  }

  PollFailure timeout(Duration waited) {
    return new PollFailure(
        "unit %s did not answer the request for %s within %s%s"
            .formatted(
                unit,
                request.describe(),
                Durations.exact(waited),
                cameInstead == null ? "" : ": " + cameInstead));
  }

  private PollFailure failure(String problem) {
    return new PollFailure(
        "the answer of unit %s to the request for %s %s"
            .formatted(unit, request.describe(), problem));
  }
}
