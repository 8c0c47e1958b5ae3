package io.freshet.gateway.modbus;

import com.digitalpetri.modbus.ExceptionCode;
import io.freshet.core.modbus.ReadRequest;
import io.freshet.core.modbus.RegisterTable;

/** Explains the exception codes with which a Modbus device or converter refuses a request. */
final class ExceptionMeanings {
  private ExceptionMeanings() {}

  static String of(int code, ReadRequest request) {
    String meaning =
        ExceptionCode.from(code)
            .map(known -> meaningOf(known, request))
            .orElse("not a standard one");
    return "exception 0x%02X: %s".formatted(code, meaning);
  }

  private static String meaningOf(ExceptionCode code, ReadRequest request) {
    return switch (code) {
      case ILLEGAL_FUNCTION -> "the device does not offer this table; try another";
      case ILLEGAL_DATA_ADDRESS -> "the device has no such address; " + adviceOnAddress(request);
      case ILLEGAL_DATA_VALUE -> "the device refuses a read of this length; try a lower maxRead";
      case SLAVE_DEVICE_FAILURE, MEMORY_PARITY_ERROR -> "the device reports a fault of its own";
      case ACKNOWLEDGE, SLAVE_DEVICE_BUSY -> "the device is busy; it may need a pause in the URL";
      case GATEWAY_PATH_UNAVAILABLE -> "the converter has no path to this unit; check its routing";
      case GATEWAY_TARGET_DEVICE_FAILED_TO_RESPONSE -> "the converter got no answer from this unit";
    };
  }

  /**
   * Many manuals count from 1, after a digit for the table: 40001 is the first holding register.
   */
  private static String adviceOnAddress(ReadRequest request) {
    RegisterTable table =
        switch ((request.from() - 1) / 10_000) {
          case 1 -> RegisterTable.DISCRETE;
          case 3 -> RegisterTable.INPUT;
          case 4 -> RegisterTable.HOLDING;
          default -> null;
        };
    return table == null
        ? "check at (it counts from 0), table and maxGap"
        : "if the manual numbers it %s in the old way, write {table: %s, at: %s}"
            .formatted(request.from(), table, (request.from() - 1) % 10_000);
  }
}
