package io.freshet.core.message;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.freshet.core.fleet.FleetWriter;
import io.freshet.core.fleet.Source;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Writes each message as one line of UTF-8 JSON. Fields at their default are left out. */
public final class MessageWriter {
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private MessageWriter() {}

  public static byte[] write(Tick tick) {
    return write(tick, "");
  }

  /**
   * Writes a tick with its gateway's name, unless that is empty. The name lets a gateway notice
   * that another one is sending ticks for the same cell.
   */
  public static byte[] write(Tick tick, String gateway) {
    return object(
        json -> {
          json.writeStringField("cell", tick.cell());
          json.writeNumberField("slot", tick.slot());
          numberUnless(json, "budget", tick.budget(), Tick.UNSAID);
          numberUnless(json, "receipts", tick.receipts(), Tick.UNSAID);
          numberUnless(json, "changes", tick.changes(), 0);
          flagIf(json, "ignored", tick.ignored());
          flagIf(json, "metrics", tick.metrics());
          if (!gateway.isEmpty()) {
            json.writeStringField("gateway", gateway);
          }
        });
  }

  public static byte[] write(Receipt receipt) {
    return object(
        json -> {
          json.writeStringField("cell", receipt.cell());
          json.writeNumberField("slot", receipt.slot());
          json.writeStringField("source", receipt.source());
          json.writeBooleanField("delivered", receipt.delivered());
          numberUnless(json, "polled", receipt.polled(), receipt.slot());
          numberUnless(json, "sampled", receipt.sampled(), receipt.polled());
          numberUnless(json, "size", receipt.size(), Receipt.UNMEASURED);
        });
  }

  public static byte[] write(SourceChange change) {
    Source source = change.group().template();
    return object(
        json -> {
          json.writeStringField("cell", source.cell());
          numberUnless(json, "slot", change.slot(), SourceChange.NEXT);
          flagIf(json, "removed", change.kind() != SourceChange.Kind.PUT);
          if (change.kind() == SourceChange.Kind.REMOVE_CELL) {
            json.writeBooleanField("all", true);
            return;
          }
          FleetWriter.writeFields(json, change.group(), change.kind() == SourceChange.Kind.PUT);
        });
  }

  public static byte[] write(Command command) {
    return object(
        json -> {
          json.writeStringField("cell", command.cell());
          json.writeNumberField("slot", command.slot());
          json.writeArrayFieldStart("polls");
          for (Command.Poll poll : command.polls()) {
            json.writeStartObject();
            json.writeStringField("source", poll.source());
            json.writeNumberField("age", poll.age());
            flagIf(json, "saturated", finite(json, "index", poll.index()));
            numberUnless(json, "size", poll.size(), 1);
            numberUnless(json, "missSize", poll.missSize(), poll.size());
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }

  public static byte[] write(Metrics metrics) {
    return object(
        json -> {
          json.writeStringField("cell", metrics.cell());
          json.writeNumberField("slot", metrics.slot());
          if (metrics.slotLength().isStated()) {
            json.writeNumberField("slotSeconds", metrics.slotLength().seconds());
          }
          json.writeNumberField("sources", metrics.sources());
          figures(json, metrics.total());
          json.writeNumberField("graceTimeouts", metrics.graceTimeouts());
          json.writeBooleanField("linkDown", metrics.linkDown());
          json.writeObjectFieldStart("interval");
          figures(json, metrics.interval());
          json.writeEndObject();
          json.writeArrayFieldStart("costliest");
          for (Metrics.Costly source : metrics.costliest()) {
            json.writeStartObject();
            json.writeStringField("id", source.id());
            json.writeNumberField("age", source.age());
            flagIf(json, "saturated", finite(json, "totalCost", source.totalCost()));
            json.writeEndObject();
          }
          json.writeEndArray();
          json.writeArrayFieldStart("stalest");
          for (Metrics.Stale source : metrics.stalest()) {
            json.writeStartObject();
            json.writeStringField("id", source.id());
            json.writeNumberField("age", source.age());
            json.writeEndObject();
          }
          json.writeEndArray();
          health(json, metrics.health());
        });
  }

  public static byte[] write(Rejection reject) {
    return object(
        json -> {
          json.writeStringField("topic", reject.origin().topic());
          json.writeNumberField("partition", reject.origin().partition());
          json.writeNumberField("offset", reject.origin().offset());
          json.writeStringField("reason", reject.reason());
          json.writeStringField("payload", reject.payload());
          if (reject.resumeAt() >= 0) {
            json.writeStringField("cell", reject.cell());
            json.writeNumberField("resumeAt", reject.resumeAt());
          }
        });
  }

  /**
   * Writes a number, with infinity as the largest double since JSON lacks it. Returns whether it
   * was infinite.
   */
  public static boolean finite(JsonGenerator json, String name, double value) throws IOException {
    json.writeNumberField(name, Math.min(value, Double.MAX_VALUE));
    return value > Double.MAX_VALUE;
  }

  private static void figures(JsonGenerator json, Metrics.Figures figures) throws IOException {
    json.writeNumberField("slots", figures.slots());
    finite(json, "totalCost", figures.totalCost());
    flagIf(json, "saturated", finite(json, "meanCost", figures.meanCost()));
    json.writeNumberField("meanAge", figures.meanAge());
    json.writeNumberField("maxAge", figures.maxAge());
    json.writeNumberField("polls", figures.polls());
    json.writeNumberField("delivered", figures.delivered());
    json.writeNumberField("answered", figures.answered());
    json.writeObjectFieldStart("airtime");
    json.writeNumberField("answered", figures.airtime().answered());
    json.writeNumberField("missed", figures.airtime().missed());
    json.writeNumberField("idle", figures.airtime().idle());
    json.writeEndObject();
  }

  private static void health(JsonGenerator json, Metrics.Health health) throws IOException {
    json.writeNumberField("suspectedDeadCount", health.suspectedDeadCount());
    json.writeArrayFieldStart("suspectedDead");
    for (String id : health.suspectedDead()) {
      json.writeString(id);
    }
    json.writeEndArray();
    json.writeArrayFieldStart("links");
    for (Metrics.Link link : health.links()) {
      json.writeStartObject();
      json.writeStringField("id", link.id());
      json.writeNumberField("p", link.p());
      json.writeEndObject();
    }
    json.writeEndArray();
  }

  private static void numberUnless(JsonGenerator json, String name, long value, long usual)
      throws IOException {
    if (value != usual) {
      json.writeNumberField(name, value);
    }
  }

  private static void flagIf(JsonGenerator json, String name, boolean set) throws IOException {
    if (set) {
      json.writeBooleanField(name, true);
    }
  }

  static byte[] object(Body body) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(128);
    try (JsonGenerator json = JSON.createGenerator(bytes)) {
      json.writeStartObject();
      body.write(json);
      json.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  interface Body {
    void write(JsonGenerator json) throws IOException;
  }
}
