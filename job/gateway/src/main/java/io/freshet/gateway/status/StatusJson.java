package io.freshet.gateway.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;

/** Builds the output of {@code freshet status --json}. */
public final class StatusJson {
  private StatusJson() {}

  public static JsonNode of(FleetStatus fleet) {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    ArrayNode cells = root.putArray("cells");
    for (CellStatus cell : fleet.cells()) {
      ObjectNode into =
          cells.addObject().put("cell", cell.name).put("state", fleet.stateOf(cell).label());
      if (cell.commandMillis != CellStatus.NEVER) {
        into.put("slot", cell.slot)
            .put("secondsSinceCommand", fleet.secondsSince(cell.commandMillis));
      }
      if (!Double.isNaN(cell.deliveredShare())) {
        into.put("deliveredShare", cell.deliveredShare());
      }
      if (cell.metricsMillis != CellStatus.NEVER) {
        into.put("secondsSinceMetrics", fleet.secondsSince(cell.metricsMillis))
            .set("metrics", cell.metrics);
      }
    }
    ArrayNode rejects = root.putArray("rejects");
    for (var reject : fleet.recentRejects()) {
      rejects
          .addObject()
          .put("secondsAgo", fleet.secondsSince(reject.timeMillis()))
          .put("topic", reject.topic())
          .put("offset", reject.offset())
          .put("reason", reject.reason());
    }
    return root;
  }
}
