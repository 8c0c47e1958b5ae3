package io.freshet.gateway.modbus;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UserText;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a Modbus line is, and how it is driven.
 *
 * @param target the host, or the path of the serial port
 * @param echoes whether the adapter hears its own requests
 * @param pause the least time from the end of one request to the next
 * @param connectPause the time from connecting to the first request
 */
record ModbusUrl(
    Scheme scheme,
    String target,
    int port,
    int baud,
    Parity parity,
    int stopBits,
    boolean echoes,
    Duration pause,
    Duration connectPause) {
  enum Scheme {
    TCP,
    RTU_OVER_TCP,
    SERIAL
  }

  enum Parity {
    NONE,
    EVEN,
    ODD
  }

  private static final Pattern NETWORK =
      Pattern.compile(
          "(?i)(?<rtu>rtu\\+)?tcp://(?<host>[\\w.-]+|\\[[\\w:.%]+\\])(?::(?<port>\\d{1,5}))?/?");
  private static final Pattern SERIAL = Pattern.compile("(?i)rtu://(/\\P{Cntrl}+)");
  private static final List<String> NETWORK_KEYS = List.of("pause", "connectPause");
  private static final List<String> SERIAL_KEYS =
      List.of("baud", "parity", "stopBits", "echo", "pause", "connectPause");
  private static final int USUAL_PORT = 502;

  static ModbusUrl parse(String text) {
    try {
      String[] parts = text.strip().split("\\?", 2);
      return of(parts[0], query(parts.length > 1 ? parts[1] : ""));
    } catch (BadInputException e) {
      throw e.at("--modbus " + UserText.quoted(text));
    }
  }

  private static ModbusUrl of(String place, ObjectFields query) {
    Matcher network = NETWORK.matcher(place);
    Matcher serial = SERIAL.matcher(place);
    boolean isSerial = serial.matches();
    if (!isSerial && !network.matches()) {
      throw new BadInputException(
          "write tcp://HOST:PORT, rtu+tcp://HOST:PORT, or with three slashes"
              + " rtu:///dev/ttyUSB0?baud=9600&parity=none");
    }
    query.allowOnly(isSerial ? SERIAL_KEYS : NETWORK_KEYS);
    String port = isSerial ? null : network.group("port");
    return new ModbusUrl(
        isSerial ? Scheme.SERIAL : network.group("rtu") == null ? Scheme.TCP : Scheme.RTU_OVER_TCP,
        isSerial ? serial.group(1) : network.group("host"),
        port == null
            ? USUAL_PORT
            : (int) new Node.Scalar(port, 1).wholeNumber("the port", 1, 65_535),
        (int) query.wholeNumber("baud", 50, 12_000_000, 9600),
        query.has("parity") ? parity(query.text("parity")) : Parity.NONE,
        (int) query.wholeNumber("stopBits", 1, 2, 1),
        query.isSet("echo"),
        duration(query, "pause"),
        duration(query, "connectPause"));
  }

  /** A key with no value, such as {@code echo}, counts as true. */
  private static ObjectFields query(String text) {
    Map<String, Node> fields = new LinkedHashMap<>();
    for (String pair : text.split("&", -1)) {
      String[] parts = pair.split("=", 2);
      if (!pair.isEmpty()) {
        fields.put(parts[0], new Node.Scalar(parts.length > 1 ? parts[1] : "true", 1));
      }
    }
    return ObjectFields.of(new Node.Mapping(fields, 1), "the query");
  }

  private static Parity parity(String word) {
    return switch (word.toLowerCase(Locale.ROOT)) {
      case "none", "n" -> Parity.NONE;
      case "even", "e" -> Parity.EVEN;
      case "odd", "o" -> Parity.ODD;
      default ->
          throw new BadInputException(
              "parity must be none, even or odd, not " + UserText.quoted(word));
    };
  }

  private static Duration duration(ObjectFields query, String key) {
    try {
      return query.has(key) ? Durations.parse(query.text(key)) : Duration.ZERO;
    } catch (BadInputException e) {
      throw e.at(key);
    }
  }

  boolean isRtu() {
    return scheme != Scheme.TCP;
  }

  /**
   * The silence before a request. On a serial line, frames are told apart by 3.5 characters of it.
   */
  Duration silence() {
    long frameGapMicros = scheme == Scheme.SERIAL ? Math.max(1750, 38_500_000 / baud) : 0;
    return Duration.ofNanos(Math.max(pause.toNanos(), 1000 * frameGapMicros));
  }

  /** The host and port, or the serial port. Two URLs with the same place are the same line. */
  String place() {
    return scheme == Scheme.SERIAL ? target : target + ":" + port;
  }
}
