package io.freshet.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.ConfidenceInterval;
import io.freshet.analysis.comparison.CostMeasure;
import io.freshet.analysis.comparison.LinkEstimates;
import io.freshet.analysis.comparison.ModelPrediction;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.process.MeasuredError;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.text.SlotLength;
import java.io.IOException;
import java.util.Optional;

/** The document that {@code replay} and {@code simulate} print. */
public final class ComparisonJson {
  private ComparisonJson() {}

  public static void write(JsonGenerator json, Comparison comparison, boolean summary)
      throws IOException {
    json.writeStartObject();
    json.writeNumberField("slots", comparison.scenario().slots());
    SlotLength slotLength = comparison.scenario().fleet().settings().slotLength();
    if (slotLength.isStated()) {
      json.writeNumberField("slotSeconds", slotLength.seconds());
    }
    json.writeNumberField("runs", comparison.scenario().runs());
    ResultJson.writeFloor(json, comparison.measure().floor().orElse(null));
    json.writeArrayFieldStart("policies");
    for (PolicyOutcome outcome : comparison.outcomes()) {
      write(json, outcome, comparison.measure(), summary);
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static void write(
      JsonGenerator json, PolicyOutcome outcome, CostMeasure measure, boolean summary)
      throws IOException {
    LinkEstimates learned = outcome.learned();
    json.writeStartObject();
    ResultJson.writeTotals(json, outcome.result(), outcome.isUnbounded());
    if (measure.isAvoidableCost()) {
      MessageWriter.finite(json, "avoidableCost", measure.of(outcome));
    }
    json.writeNumberField("budget", outcome.budget());
    write(json, "meanCostInterval", outcome.costInterval());
    write(json, "meanAgeInterval", outcome.ageInterval());
    writeTheory(json, outcome);
    if (!learned.isEmpty()) {
      json.writeArrayFieldStart("suspectedDead");
      for (int source : learned.suspectedDead().toArray()) {
        json.writeString(outcome.result().sources().get(source).id());
      }
      json.writeEndArray();
    }
    if (!summary) {
      ResultJson.writeSources(
          json,
          outcome.result(),
          outcome.prediction().unbounded()::get,
          source -> {
            if (measure.isAvoidableCost()) {
              MessageWriter.finite(json, "avoidableCost", measure.of(outcome, source));
            }
            if (learned.p(source).isPresent()) {
              json.writeNumberField("learnedP", learned.p(source).getAsDouble());
            }
            if (learned.suspectsDead(source)) {
              json.writeBooleanField("suspectedDead", true);
            }
          });
    }
    json.writeEndObject();
  }

  private static void writeTheory(JsonGenerator json, PolicyOutcome outcome) throws IOException {
    ModelPrediction theory = outcome.prediction();
    if (theory.lowerBound().isPresent()
        && MessageWriter.finite(json, "lowerBound", theory.lowerBound().getAsDouble())) {
      json.writeBooleanField("lowerBoundSaturated", true);
    }
    if (outcome.gap().isPresent()) {
      json.writeNumberField("gap", outcome.gap().getAsDouble());
    }
    if (theory.errors().isEmpty()) {
      return;
    }
    json.writeArrayFieldStart("errors");
    for (MeasuredError error : theory.errors()) {
      json.writeStartObject();
      ResultJson.writeName(json, outcome.result().sources().get(error.source()));
      json.writeNumberField("predicted", error.predicted());
      json.writeNumberField("measured", error.measured());
      json.writeNumberField("low", error.low());
      json.writeNumberField("high", error.high());
      json.writeNumberField("confidence", MeasuredError.CONFIDENCE);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void write(JsonGenerator json, String name, Optional<ConfidenceInterval> interval)
      throws IOException {
    if (interval.isPresent()) {
      json.writeObjectFieldStart(name);
      MessageWriter.finite(json, "low", interval.get().low());
      if (MessageWriter.finite(json, "high", interval.get().high())) {
        json.writeBooleanField("saturated", true);
      }
      json.writeEndObject();
    }
  }
}
