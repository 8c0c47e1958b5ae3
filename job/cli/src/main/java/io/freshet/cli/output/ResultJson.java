package io.freshet.cli.output;

import static io.freshet.cli.output.JsonTrees.finite;
import static io.freshet.cli.output.JsonTrees.markOverflow;
import static io.freshet.cli.output.JsonTrees.object;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.Source;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The JSON of one policy's result, for {@code demo}, {@code replay} and {@code simulate}. */
public final class ResultJson {
  private ResultJson() {}

  /** A policy's totals and, unless {@code summary} is set, the figures of each source. */
  public static ObjectNode of(RunResult result, boolean summary) {
    ObjectNode json = totals(result, false);
    return summary ? json : putSources(json, result, i -> source(result.sources().get(i), false));
  }

  /** Adds the floor, which is the result with an unlimited budget, if there is one. */
  public static void putFloor(ObjectNode json, @Nullable RunResult floor) {
    if (floor != null) {
      putMeanCost(json.putObject("floor"), floor.meanCost(), false).put("meanAge", floor.meanAge());
    }
  }

  /** Adds the sources' JSON lazily: each is built while printing, since there may be millions. */
  static ObjectNode putSources(ObjectNode json, RunResult result, IntFunction<ObjectNode> source) {
    return json.putPOJO(
        "sources", IntStream.range(0, result.sources().size()).mapToObj(source).iterator());
  }

  static ObjectNode totals(RunResult result, boolean unbounded) {
    return putMeanCost(object().put("policy", result.policy()), result.meanCost(), unbounded)
        .put("meanAge", result.meanAge())
        .put("polls", result.polls())
        .put("delivered", result.delivered());
  }

  static ObjectNode source(SourceResult source, boolean unbounded) {
    return putMeanCost(idAndCell(source), source.meanCost(), unbounded)
        .put("meanAge", source.meanAge())
        .put("polls", source.polls())
        .put("delivered", source.delivered());
  }

  static ObjectNode idAndCell(SourceResult source) {
    ObjectNode json = object().put("id", source.id());
    return source.cell().equals(Source.DEFAULT_CELL) ? json : json.put("cell", source.cell());
  }

  private static ObjectNode putMeanCost(ObjectNode json, double meanCost, boolean unbounded) {
    return unbounded
        ? json.putNull("meanCost").put("unbounded", true)
        : markOverflow(json.put("meanCost", finite(meanCost)), meanCost);
  }
}
