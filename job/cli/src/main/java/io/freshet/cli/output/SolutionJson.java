package io.freshet.cli.output;

import static io.freshet.cli.output.JsonTrees.finite;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.cycle.CycleIndexTables;
import io.freshet.analysis.cycle.CyclicSchedule;
import io.freshet.analysis.solver.CellSolution;
import io.freshet.analysis.solver.ExactCost;
import io.freshet.analysis.solver.FleetSolution;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The JSON document that {@code solve} prints. */
public final class SolutionJson {
  private SolutionJson() {}

  public static ObjectNode of(FleetSolution solution) {
    ObjectNode json = JsonTrees.object();
    putCosts(json, solution);
    json.put("lowerBoundOf", "long run")
        .put("horizon", solution.isLongRun() ? null : Long.valueOf(solution.horizon()))
        .put("budget", solution.budget());
    ArrayNode cells = json.putArray("cells");
    for (CellSolution cell : solution.cells()) {
      ObjectNode entry = cells.addObject().put("cell", cell.cell()).put("sources", cell.sources());
      putCosts(entry, new FleetSolution(solution.horizon(), solution.budget(), List.of(cell)));
      entry.put("charge", cell.bound().charge());
      putConvergence(entry, "optimal", cell.optimal());
      putConvergence(entry, "whittle", cell.whittle());
    }
    return json;
  }

  private static void putCosts(ObjectNode json, FleetSolution solution) {
    json.putNull("optimal").putNull("whittle").put("lowerBound", finite(solution.lowerBound()));
    solution.optimal().ifPresent(cost -> json.put("optimal", finite(cost)));
    solution.whittle().ifPresent(cost -> json.put("whittle", finite(cost)));
    JsonTrees.markOverflow(
        json, solution.optimal().orElse(0), solution.whittle().orElse(0), solution.lowerBound());
    solution.reason().ifPresent(reason -> json.put("reason", reason));
  }

  private static void putConvergence(ObjectNode json, String policy, @Nullable ExactCost exact) {
    if (exact != null) {
      json.putObject(policy + "Convergence")
          .putPOJO("ageCaps", exact.ageCaps())
          .put("change", exact.change());
      if (exact.cycle() != null) {
        putCycle(json.putObject(policy + "Cycle"), exact.cycle());
      }
    }
  }

  private static void putCycle(ObjectNode json, CyclicSchedule cycle) {
    json.put("length", cycle.length())
        .putPOJO("polls", IntStream.range(0, cycle.length()).mapToObj(cycle::polledIn).toList())
        .put("strongSwitch", cycle.isStrongSwitch())
        .putNull("indexTables");
    Optional<List<List<Integer>>> tables = CycleIndexTables.of(cycle);
    if (tables.isPresent()) {
      ObjectNode byId = json.putObject("indexTables");
      for (int source = 0; source < cycle.sources().size(); source++) {
        byId.putPOJO(cycle.sources().get(source).id(), tables.get().get(source));
      }
    }
  }
}
