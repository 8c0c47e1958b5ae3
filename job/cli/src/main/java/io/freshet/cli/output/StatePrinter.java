package io.freshet.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.schedule.Shard;
import io.freshet.core.text.UserText;
import io.freshet.program.JsonPrinter;
import io.freshet.program.TerminalTable;
import io.freshet.upgrade.CellState;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Prints each source's age and learned {@code p} from saved state, for {@code inspect}. */
public final class StatePrinter {
  private static final int MAX_TABLE_ROWS = 50;

  /** {@code learnedP} is NaN if the policy does not estimate delivery probabilities. */
  private record SourceSummary(
      String id, long age, double learnedP, boolean suspectedDead, DeviceEndpoint endpoint) {}

  private record CellSummary(
      String name, long slot, String policy, int shards, List<SourceSummary> sources) {}

  private StatePrinter() {}

  public static void printText(PrintWriter out, List<CellState> cells) {
    if (cells.isEmpty()) {
      out.println("No cell has decided a slot yet.");
    }
    String gap = "";
    for (CellState saved : cells) {
      CellSummary cell = summarize(saved);
      out.printf(
          Locale.ROOT,
          "%sCell %s at slot %d: policy %s, shards %d, sources %,d, suspected dead %,d%n",
          gap,
          UserText.quoted(cell.name),
          cell.slot,
          cell.policy,
          cell.shards,
          cell.sources.size(),
          cell.sources.stream().filter(SourceSummary::suspectedDead).count());
      TerminalTable table = new TerminalTable(1, "source", "age", "learned p", "suspected dead");
      cell.sources.stream()
          .sorted(
              Comparator.comparing(SourceSummary::suspectedDead)
                  .thenComparingLong(SourceSummary::age)
                  .reversed())
          .limit(MAX_TABLE_ROWS)
          .forEach(
              source ->
                  table.row(
                      source.id,
                      source.age,
                      Double.isNaN(source.learnedP) ? "" : source.learnedP,
                      source.suspectedDead ? "yes" : ""));
      table.print(out);
      if (cell.sources.size() > MAX_TABLE_ROWS) {
        out.printf(
            Locale.ROOT,
            "(the first %d, the suspected dead and then the stalest; --json has them all)%n",
            MAX_TABLE_ROWS);
      }
      gap = System.lineSeparator();
    }
  }

  public static void printJson(PrintWriter out, List<CellState> cells) {
    JsonPrinter.print(
        out,
        json -> {
          json.writeStartObject();
          json.writeArrayFieldStart("cells");
          for (CellState saved : cells) {
            write(json, summarize(saved));
          }
          json.writeEndArray();
          json.writeEndObject();
        });
  }

  private static void write(JsonGenerator json, CellSummary cell) throws IOException {
    json.writeStartObject();
    json.writeStringField("cell", cell.name);
    json.writeNumberField("slot", cell.slot);
    json.writeStringField("policy", cell.policy);
    json.writeNumberField("shards", cell.shards);
    json.writeArrayFieldStart("sources");
    for (SourceSummary source : cell.sources) {
      json.writeStartObject();
      json.writeStringField("id", source.id);
      json.writeNumberField("age", source.age);
      if (Double.isNaN(source.learnedP)) {
        json.writeNullField("learnedP");
      } else {
        json.writeNumberField("learnedP", source.learnedP);
      }
      json.writeBooleanField("suspectedDead", source.suspectedDead);
      source.endpoint.writeFields(json);
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static CellSummary summarize(CellState saved) {
    List<SourceSummary> sources = new ArrayList<>();
    long lastSlot = 0;
    String policyName = "";
    for (Map<Integer, byte[]> pages : saved.shards().values()) {
      Shard shard = Shard.asSaved(pages);
      SourceTable table = shard.ranked().sources();
      Policy policy = shard.ranked().policy();
      long slot = shard.lastSlot();
      for (int row : table.ids().rows().toArray()) {
        sources.add(
            new SourceSummary(
                table.ids().id(row),
                table.age(row, slot),
                policy.learnedP(row),
                policy.suspectsDead(row, slot),
                shard.extraFields().endpoint(row)));
      }
      lastSlot = slot;
      policyName =
          table.ids().size() > 0 || policyName.isEmpty() ? shard.ranked().policyName() : policyName;
    }
    sources.sort(Comparator.comparing(SourceSummary::id, UserText.CODE_POINT_ORDER));
    return new CellSummary(saved.name(), lastSlot, policyName, saved.shards().size(), sources);
  }
}
