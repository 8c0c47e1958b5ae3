package io.freshet.gateway.status;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.core.message.Airtime;
import io.freshet.core.text.Durations;
import io.freshet.core.text.NumberText;
import io.freshet.core.text.UserText;
import io.freshet.program.TerminalTable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints {@code freshet status} as text: the cells, the devices to look at, and the rejects. */
public final class StatusScreen {
  private static final int CELLS_SHOWN = 20;
  private static final int CELLS_DETAILED = 4;
  private static final int DEAD_SHOWN = 8;
  private static final int SOURCES_SHOWN = 4;
  private static final int REJECTS_SHOWN = 3;
  private static final double WEAK_LINK_PROBABILITY = 0.5;
  private static final String[] HEADINGS = {
    "cell", "state", "slot", "last command", "sources",
    "cost", "mean age", "max age", "delivered", "dead"
  };

  private StatusScreen() {}

  public static void print(PrintWriter out, FleetStatus fleet) {
    List<CellStatus> cells = fleet.cells();
    if (cells.isEmpty()) {
      out.println("No cell has had a command. Check that the job and a gateway run.");
    } else {
      TerminalTable table = new TerminalTable(2, HEADINGS);
      cells.stream().limit(CELLS_SHOWN).forEach(cell -> table.row(rowOf(cell, fleet)));
      table.print(out);
    }
    cells.stream().limit(CELLS_DETAILED).forEach(cell -> printDetails(out, cell, fleet));
    out.println();
    if (cells.size() > CELLS_DETAILED) {
      out.printf(
          Locale.ROOT,
          "Of %,d cells the worst come first. --cell NAME shows any one, and --json all.%n",
          cells.size());
    }
    printRejects(out, fleet);
  }

  private static Object[] rowOf(CellStatus cell, FleetStatus fleet) {
    List<Object> row = new ArrayList<>(List.of(cell.name, fleet.stateOf(cell).label()));
    row.addAll(
        cell.commandMillis == CellStatus.NEVER
            ? List.of("-", "none found")
            : List.of(cell.slot, ago(fleet, cell.commandMillis)));
    JsonNode recent = cell.metrics.path("interval");
    row.addAll(
        cell.metricsMillis == CellStatus.NEVER
            ? Collections.nCopies(6, "-")
            : List.of(
                cell.metrics.path("sources").asLong(),
                recent.path("saturated").asBoolean()
                    ? Double.POSITIVE_INFINITY
                    : recent.path("meanCost").asDouble(),
                cell.slotLength().show(recent.path("meanAge").asDouble()),
                cell.slotLength().show(recent.path("maxAge").asDouble()),
                Double.isNaN(cell.deliveredShare())
                    ? "-"
                    : NumberText.percent(cell.deliveredShare()),
                cell.metrics.path("suspectedDeadCount").asLong()));
    return row.toArray();
  }

  private static void printDetails(PrintWriter out, CellStatus cell, FleetStatus fleet) {
    JsonNode metrics = cell.metrics;
    out.println();
    out.print("Cell " + UserText.quoted(cell.name));
    if (cell.metricsMillis == CellStatus.NEVER) {
      out.println(" has no metrics yet; metricsEvery sets how often they come");
    } else {
      String slots = NumberText.count(metrics.at("/interval/slots").asLong(), "slot");
      String unit = cell.slotLength().isStated() ? "" : "; ages are in slots";
      out.println(", over " + slots + " until " + ago(fleet, cell.metricsMillis) + unit);
    }
    if (!fleet.adviceFor(cell).isEmpty()) {
      out.println("  " + fleet.adviceFor(cell));
    }
    printList(out, "airtime", cell.airtime().map(Airtime::describe).stream());
    List<String> dead = metrics.path("suspectedDead").valueStream().map(JsonNode::asText).toList();
    long more = metrics.path("suspectedDeadCount").asLong() - DEAD_SHOWN;
    Stream<String> andMore = more > 0 ? Stream.of("and " + more + " more") : Stream.empty();
    printList(out, "suspected dead", Stream.concat(dead.stream().limit(DEAD_SHOWN), andMore));
    printList(out, "stalest living", withAges(metrics.path("stalest"), cell));
    printList(out, "costliest so far", withAges(metrics.path("costliest"), cell));
    Stream<String> weak =
        metrics
            .path("links")
            .valueStream()
            .filter(link -> link.path("p").asDouble() < WEAK_LINK_PROBABILITY)
            .filter(link -> !dead.contains(link.path("id").asText()))
            .map(link -> idWith(link, NumberText.percent(link.path("p").asDouble())));
    printList(out, "weak links", weak.limit(SOURCES_SHOWN));
  }

  private static String idWith(JsonNode source, String detail) {
    return source.path("id").asText() + " (" + detail + ")";
  }

  private static Stream<String> withAges(JsonNode sources, CellStatus cell) {
    return sources
        .valueStream()
        .limit(SOURCES_SHOWN)
        .map(one -> idWith(one, "age " + cell.slotLength().show(one.path("age").asDouble())));
  }

  private static void printList(PrintWriter out, String heading, Stream<String> items) {
    String list = items.map(UserText::printable).collect(Collectors.joining(", "));
    if (!list.isEmpty()) {
      out.printf("  %-18s%s%n", heading + ":", list);
    }
  }

  private static void printRejects(PrintWriter out, FleetStatus fleet) {
    List<FleetStatus.RejectedMessage> rejects = fleet.recentRejects();
    out.println(
        rejects.isEmpty()
            ? "No rejects in the last hour."
            : (rejects.size() == FleetStatus.REJECTS_READ ? "At least " : "")
                + NumberText.count(rejects.size(), "reject")
                + " in the last hour:");
    // If several rejects have the same reason but for its numbers, show only the latest.
    Set<String> shown = new HashSet<>();
    for (var reject : rejects) {
      if (shown.size() < REJECTS_SHOWN && shown.add(reject.reason().replaceAll("\\d+", ""))) {
        String place =
            ago(fleet, reject.timeMillis()) + ", " + reject.topic() + " offset " + reject.offset();
        out.println(UserText.printable("  " + place + ": " + reject.reason()));
      }
    }
  }

  private static String ago(FleetStatus fleet, long time) {
    return Durations.rounded(fleet.secondsSince(time)) + " ago";
  }
}
