package io.freshet.gateway.transport;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.freshet.core.device.DeviceKind;
import io.freshet.core.fleet.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A message that a transport has received. Its payload is parsed as JSON on first use. */
public final class DeviceMessage {
  /** Stands for a number that a message does not state. */
  public static final long ABSENT = Long.MIN_VALUE;

  // Firmware prints NaN for a sensor that has failed, and the other readings are still good.
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
  private static final Pattern WHOLE_NUMBER = Pattern.compile("-?\\d{1,16}(\\.0+)?");

  /** Where the message came from, in the transport's own terms. For MQTT it is the topic. */
  public final String origin;

  public final byte[] payload;

  /** Null unless the transport ran the poll to its end by itself. */
  public final @Nullable Outcome outcome;

  private @Nullable JsonNode json;

  /**
   * How a poll ended.
   *
   * @param failure why it missed, or null if the payload is its answer
   * @param heldNanos for how long it held the link
   */
  public record Outcome(Transport.Sender sender, @Nullable String failure, long heldNanos) {}

  public DeviceMessage(String origin, byte[] payload) {
    this(origin, payload, null);
  }

  public DeviceMessage(String origin, byte[] payload, @Nullable Outcome outcome) {
    this.outcome = outcome;
    this.origin = origin;
    this.payload = payload;
  }

  /** The payload as JSON, or a missing node if it is too long or is not JSON. */
  public JsonNode json() {
    if (json == null) {
      try {
        json = payload.length > Limits.MESSAGE_BYTES ? JSON.missingNode() : JSON.readTree(payload);
      } catch (IOException notJson) {
        json = JSON.missingNode();
      }
    }
    return json;
  }

  /** The payload's value at a JSON Pointer of the device's kind. Empty if either is missing. */
  public Optional<JsonNode> find(DeviceKind kind, DeviceKind.Pointer pointer) {
    return Optional.ofNullable(kind.pointers().get(pointer))
        .map(path -> json().at(path))
        .filter(value -> !value.isMissingNode() && !value.isNull());
  }

  /** Reads a whole number, which firmware may also send as text. Else gives {@link #ABSENT}. */
  public static long wholeNumber(JsonNode node) {
    String text =
        node.isNumber() && node.canConvertToExactIntegral() && node.canConvertToLong()
            ? Long.toString(node.asLong())
            : node.asText().strip();
    long value = WHOLE_NUMBER.matcher(text).matches() ? new BigDecimal(text).longValue() : ABSENT;
    return value >= -Limits.SLOT ? value : ABSENT;
  }
}
