package io.freshet.cli.output;

import static io.freshet.cli.output.JsonTrees.finite;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ConfidenceInterval;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.PolicyRankingCost;
import io.freshet.analysis.process.EstimationErrorCheck;
import io.freshet.core.message.Airtime;
import io.freshet.core.text.SlotLength;

/** The JSON document that {@code replay} and {@code simulate} print. */
public final class ComparisonJson {
  private ComparisonJson() {}

  public static ObjectNode of(Comparison comparison, boolean summary) {
    ObjectNode json = JsonTrees.object().put("slots", comparison.scenario().slots());
    SlotLength slotLength = comparison.scenario().fleet().settings().slotLength();
    if (slotLength.isStated()) {
      json.put("slotSeconds", slotLength.seconds());
    }
    json.put("runs", comparison.scenario().runs());
    ResultJson.putFloor(json, comparison.measure().floor().orElse(null));
    ArrayNode policies = json.putArray("policies");
    comparison
        .outcomes()
        .forEach(outcome -> policies.add(policy(outcome, comparison.measure(), summary)));
    return json;
  }

  private static ObjectNode policy(
      PolicyOutcome outcome, PolicyRankingCost measure, boolean summary) {
    ObjectNode json = ResultJson.totals(outcome.result(), outcome.isUnbounded());
    if (measure.isAvoidableCost()) {
      json.put("avoidableCost", finite(measure.of(outcome)));
    }
    json.put("budget", outcome.budget());
    Airtime airtime = outcome.airtime();
    putAirtime(json, airtime).put("idle", airtime.idle());
    outcome.costInterval().ifPresent(interval -> json.set("meanCostInterval", bounds(interval)));
    outcome.ageInterval().ifPresent(interval -> json.set("meanAgeInterval", bounds(interval)));
    putPredictions(json, outcome);
    if (!outcome.learned().isEmpty()) {
      ArrayNode dead = json.putArray("suspectedDead");
      outcome
          .learned()
          .suspectedDead()
          .forEach(i -> dead.add(outcome.result().sources().get(i).id()));
    }
    return summary
        ? json
        : ResultJson.putSources(json, outcome.result(), i -> source(outcome, measure, i));
  }

  private static ObjectNode source(PolicyOutcome outcome, PolicyRankingCost measure, int i) {
    ObjectNode json =
        ResultJson.source(
            outcome.result().sources().get(i), outcome.prediction().unbounded().get(i));
    if (measure.isAvoidableCost()) {
      json.put("avoidableCost", finite(measure.of(outcome, i)));
    }
    putAirtime(json, outcome.result().sources().get(i).airtime());
    outcome.learned().p(i).ifPresent(p -> json.put("learnedP", p));
    return outcome.learned().suspectsDead(i) ? json.put("suspectedDead", true) : json;
  }

  private static ObjectNode putAirtime(ObjectNode json, Airtime airtime) {
    return json.putObject("airtime")
        .put("answered", airtime.answered())
        .put("missed", airtime.missed());
  }

  private static void putPredictions(ObjectNode json, PolicyOutcome outcome) {
    outcome.prediction().lowerBound().ifPresent(bound -> json.put("lowerBound", finite(bound)));
    if (outcome.prediction().lowerBound().orElse(0) > Double.MAX_VALUE) {
      json.put("lowerBoundSaturated", true);
    }
    outcome.gap().ifPresent(gap -> json.put("gap", gap));
    for (EstimationErrorCheck error : outcome.prediction().errors()) {
      json.withArrayProperty("errors")
          .add(
              ResultJson.idAndCell(outcome.result().sources().get(error.source()))
                  .put("predicted", error.predicted())
                  .put("measured", error.measured())
                  .put("low", error.low())
                  .put("high", error.high())
                  .put("confidence", EstimationErrorCheck.CONFIDENCE));
    }
  }

  private static ObjectNode bounds(ConfidenceInterval interval) {
    ObjectNode json = JsonTrees.object().put("low", finite(interval.low()));
    return JsonTrees.markOverflow(json.put("high", finite(interval.high())), interval.high());
  }
}
