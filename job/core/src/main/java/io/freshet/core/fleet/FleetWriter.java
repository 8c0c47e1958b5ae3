package io.freshet.core.fleet;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;

/** Writes sources as JSON that {@link FleetReader} reads back exactly. */
public final class FleetWriter {
  private FleetWriter() {}

  /** Writes a source's fields, except its cell, into the JSON object that is being written. */
  public static void writeFields(JsonGenerator json, SourceGroup group, boolean withCost)
      throws IOException {
    Source source = group.template();
    json.writeStringField("id", source.id());
    if (group.count() != SourceGroup.SINGLE) {
      json.writeNumberField("count", group.count());
    }
    if (!withCost) {
      return;
    }
    TimeBasedFields timeBased = source.timeBased();
    String cost = timeBased.cost().isEmpty() ? source.cost().toString() : timeBased.cost();
    json.writeFieldName("cost");
    if (cost.startsWith("{")) {
      json.writeRawValue(cost);
    } else {
      json.writeString(cost);
    }
    if (source.statesP()) {
      json.writeNumberField("p", source.p());
    }
    PollRules rules = source.rules();
    if (rules.size() != 1) {
      json.writeNumberField("size", rules.size());
    }
    if (rules.missSize() != rules.size()) {
      json.writeNumberField("missSize", rules.missSize());
    }
    if (!timeBased.minInterval().isEmpty()) {
      json.writeStringField("minInterval", timeBased.minInterval());
    } else if (rules.minInterval() != 1) {
      json.writeNumberField("minInterval", rules.minInterval());
    }
    if (rules.push()) {
      json.writeBooleanField("push", true);
    }
    source.endpoint().writeFields(json);
  }

  /** Writes a whole fleet file as the next value. */
  public static void write(JsonGenerator json, Fleet fleet) throws IOException {
    FleetSettings settings = fleet.settings();
    json.writeStartObject();
    json.writeNumberField("budget", settings.budget());
    json.writeStringField("policy", settings.policy());
    json.writeNumberField("pollTimeout", settings.pollTimeout());
    if (settings.metricsEvery() != FleetSettings.BY_SIZE) {
      json.writeNumberField("metricsEvery", settings.metricsEvery());
    }
    if (settings.slotLength().isStated()) {
      json.writeStringField("slotLength", settings.slotLength().toString());
    }
    if (!settings.devices().own().isEmpty()) {
      json.writeFieldName("devices");
      settings.devices().write(json);
    }
    json.writeArrayFieldStart("sources");
    for (SourceGroup group : fleet.groups()) {
      json.writeStartObject();
      writeFields(json, group, true);
      if (!group.template().cell().equals(Source.DEFAULT_CELL)) {
        json.writeStringField("cell", group.template().cell());
      }
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeEndObject();
  }
}
