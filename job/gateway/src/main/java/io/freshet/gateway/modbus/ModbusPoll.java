package io.freshet.gateway.modbus;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.freshet.core.modbus.ReadRequest;
import io.freshet.core.modbus.RegisterMap;
import io.freshet.gateway.transport.Transport;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One poll of a Modbus device. It holds all that the line's thread needs, as a device may change.
 */
record ModbusPoll(Transport.Sender sender, int unit, RegisterMap registers) {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN).build();

  /** Sends the poll's requests, and returns its payload. The first request that fails ends it. */
  byte[] run(ModbusConnection connection) throws IOException, PollFailure {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    registers.names().forEach(name -> values.put(name, null));
    for (ReadRequest request : registers.requests()) {
      byte[] data = connection.read(unit, request);
      request
          .values()
          .forEach(value -> values.put(value.name(), value.decode(data, request.from())));
    }
    if (values.values().stream().allMatch(Objects::isNull)) {
      throw new PollFailure("unit " + unit + " answered, but every value is missing or NaN");
    }
    return JSON.writeValueAsBytes(values);
  }
}
