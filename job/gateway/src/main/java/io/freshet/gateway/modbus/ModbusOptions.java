package io.freshet.gateway.modbus;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import io.freshet.gateway.transport.Transport;
import io.freshet.gateway.transport.TransportOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** The flags of {@code gateway --modbus}. */
public final class ModbusOptions implements TransportOptions {
  /** A URL has equals signs of its own, so the cell's name is what stands before the scheme. */
  private static final Pattern CELL_AND_URL =
      Pattern.compile("(?s)(?![a-zA-Z+]+://)(.+?)=([a-zA-Z+]+://.*)");

  @Option(
      names = "--modbus",
      paramLabel = "[CELL=]URL",
      description =
          "Poll Modbus devices on tcp://HOST:PORT, rtu+tcp://HOST:PORT or"
              + " rtu:///dev/ttyUSB0?baud=9600&parity=none. Give it once for each cell.")
  private List<String> urls = new ArrayList<>();

  @Override
  public String usage() {
    return "--modbus URL";
  }

  @Override
  public boolean isChosen() {
    return !urls.isEmpty();
  }

  @Override
  public Transport create(List<String> cells, Duration requestTimeout) {
    // The empty name holds the URL of every cell that has none of its own.
    Map<String, String> given = new HashMap<>();
    for (String text : urls) {
      Matcher named = CELL_AND_URL.matcher(text);
      String cell = named.matches() ? named.group(1) : "";
      if (!cell.isEmpty() && !cells.contains(cell)) {
        throw new BadInputException(
            "--modbus names the cell %s, which the fleet does not have; %s"
                .formatted(
                    UserText.quoted(cell),
                    UserText.suggestion(
                        cell, cells.stream().limit(20).map(UserText::printable).toList())));
      }
      if (given.put(cell, named.matches() ? named.group(2) : text) != null) {
        throw new BadInputException(
            "--modbus gives one cell two URLs; put each line's sources in a cell of their own, and"
                + " write --modbus CELL=URL for each");
      }
    }
    Map<String, String> urlByCell = new LinkedHashMap<>();
    for (String cell : cells) {
      String url = given.getOrDefault(cell, given.get(""));
      if (url == null) {
        throw new BadInputException(
            "the cell " + UserText.quoted(cell) + " has no line; add --modbus CELL=URL for it");
      }
      urlByCell.put(cell, url);
    }
    return new ModbusTransport(urlByCell, requestTimeout);
  }
}
