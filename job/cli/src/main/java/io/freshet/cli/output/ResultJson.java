package io.freshet.cli.output;

import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.MessageWriter;
import java.io.IOException;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of one policy's result, as {@code demo}, {@code replay} and {@code simulate} print it.
 */
public final class ResultJson {
  private ResultJson() {}

  /** Writes the result of an unlimited budget, if there is one. */
  public static void writeFloor(JsonGenerator json, @Nullable RunResult floor) throws IOException {
    if (floor != null) {
      json.writeObjectFieldStart("floor");
      writeMeans(json, floor.meanCost(), floor.meanAge());
      json.writeEndObject();
    }
  }

  /** Writes the fields into the object that is open. A summary leaves the sources out. */
  public static void writeFields(JsonGenerator json, RunResult result, boolean summary)
      throws IOException {
    writeTotals(json, result, false);
    if (!summary) {
      writeSources(json, result, source -> false, source -> {});
    }
  }

  static void writeTotals(JsonGenerator json, RunResult result, boolean unbounded)
      throws IOException {
    json.writeStringField("policy", result.policy());
    writeFigures(
        json, unbounded, result.meanCost(), result.meanAge(), result.polls(), result.delivered());
  }

  /** Writes further fields of a source, which it knows by its place in the results. */
  interface MoreFields {
    void write(int source) throws IOException;
  }

  static void writeSources(
      JsonGenerator json, RunResult result, IntPredicate unbounded, MoreFields more)
      throws IOException {
    json.writeArrayFieldStart("sources");
    for (int i = 0; i < result.sources().size(); i++) {
      SourceResult source = result.sources().get(i);
      json.writeStartObject();
      writeName(json, source);
      writeFigures(
          json,
          unbounded.test(i),
          source.meanCost(),
          source.meanAge(),
          source.polls(),
          source.delivered());
      more.write(i);
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  static void writeName(JsonGenerator json, SourceResult source) throws IOException {
    json.writeStringField("id", source.id());
    if (!source.cell().equals(Source.DEFAULT_CELL)) {
      json.writeStringField("cell", source.cell());
    }
  }

  private static void writeFigures(
      JsonGenerator json,
      boolean unbounded,
      double meanCost,
      double meanAge,
      long polls,
      long delivered)
      throws IOException {
    if (unbounded) {
      json.writeNullField("meanCost");
      json.writeBooleanField("unbounded", true);
      json.writeNumberField("meanAge", meanAge);
    } else {
      writeMeans(json, meanCost, meanAge);
    }
    json.writeNumberField("polls", polls);
    json.writeNumberField("delivered", delivered);
  }

  static void writeMeans(JsonGenerator json, double meanCost, double meanAge) throws IOException {
    if (MessageWriter.finite(json, "meanCost", meanCost)) {
      json.writeBooleanField("saturated", true);
    }
    json.writeNumberField("meanAge", meanAge);
  }
}
