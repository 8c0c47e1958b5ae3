package io.freshet.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.analysis.cycle.CycleIndexTables;
import io.freshet.analysis.cycle.CyclicSchedule;
import io.freshet.analysis.solver.CellSolution;
import io.freshet.analysis.solver.ExactCost;
import io.freshet.analysis.solver.FleetSolution;
import io.freshet.core.message.MessageWriter;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The document of {@code solve --json}. */
public final class SolutionJson {
  private SolutionJson() {}

  public static void write(JsonGenerator json, FleetSolution solution) throws IOException {
    json.writeStartObject();
    costs(json, solution);
    json.writeStringField("lowerBoundOf", "long run");
    if (solution.isLongRun()) {
      json.writeNullField("horizon");
    } else {
      json.writeNumberField("horizon", solution.horizon());
    }
    json.writeNumberField("budget", solution.budget());
    json.writeArrayFieldStart("cells");
    for (CellSolution cell : solution.cells()) {
      json.writeStartObject();
      json.writeStringField("cell", cell.cell());
      json.writeNumberField("sources", cell.sources());
      costs(json, new FleetSolution(solution.horizon(), solution.budget(), List.of(cell)));
      json.writeNumberField("charge", cell.bound().charge());
      evidence(json, "optimal", cell.optimal());
      evidence(json, "whittle", cell.whittle());
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static void costs(JsonGenerator json, FleetSolution solution) throws IOException {
    boolean saturated = cost(json, "optimal", solution.optimal());
    saturated |= cost(json, "whittle", solution.whittle());
    saturated |= MessageWriter.finite(json, "lowerBound", solution.lowerBound());
    if (saturated) {
      json.writeBooleanField("saturated", true);
    }
    Optional<String> reason = solution.reason();
    if (reason.isPresent()) {
      json.writeStringField("reason", reason.get());
    }
  }

  private static boolean cost(JsonGenerator json, String name, OptionalDouble cost)
      throws IOException {
    if (cost.isEmpty()) {
      json.writeNullField(name);
      return false;
    }
    return MessageWriter.finite(json, name, cost.getAsDouble());
  }

  private static void evidence(JsonGenerator json, String policy, @Nullable ExactCost exact)
      throws IOException {
    if (exact == null) {
      return;
    }
    json.writeObjectFieldStart(policy + "Convergence");
    json.writeObjectFieldStart("ageCaps");
    for (Map.Entry<String, Integer> cap : exact.ageCaps().entrySet()) {
      json.writeNumberField(cap.getKey(), cap.getValue());
    }
    json.writeEndObject();
    json.writeNumberField("change", exact.change());
    json.writeEndObject();
    if (exact.cycle() != null) {
      json.writeFieldName(policy + "Cycle");
      cycle(json, exact.cycle());
    }
  }

  private static void cycle(JsonGenerator json, CyclicSchedule cycle) throws IOException {
    json.writeStartObject();
    json.writeNumberField("length", cycle.length());
    json.writeArrayFieldStart("polls");
    for (int slot = 0; slot < cycle.length(); slot++) {
      String[] ids = cycle.polledIn(slot).toArray(String[]::new);
      json.writeArray(ids, 0, ids.length);
    }
    json.writeEndArray();
    json.writeBooleanField("strongSwitch", cycle.isStrongSwitch());
    json.writeFieldName("indexTables");
    Optional<List<List<Integer>>> tables = CycleIndexTables.of(cycle);
    if (tables.isEmpty()) {
      json.writeNull();
    } else {
      json.writeStartObject();
      for (int source = 0; source < cycle.sources().size(); source++) {
        int[] table = tables.get().get(source).stream().mapToInt(Integer::intValue).toArray();
        json.writeFieldName(cycle.sources().get(source).id());
        json.writeArray(table, 0, table.length);
      }
      json.writeEndObject();
    }
    json.writeEndObject();
  }
}
