package io.freshet.core.message;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads messages leniently, and says what to change when it cannot. Unknown fields are ignored. */
public final class MessageReader {
  private MessageReader() {}

  public static Tick tick(byte @Nullable [] message) {
    ObjectFields fields = fields(message);
    return new Tick(
        SourceGroup.readCell(fields),
        fields.wholeNumber("slot", 0, Limits.SLOT),
        (int) fields.wholeNumber("budget", 0, Limits.BUDGET, Tick.UNSAID),
        (int) fields.wholeNumber("receipts", 0, Integer.MAX_VALUE, Tick.UNSAID),
        (int) fields.wholeNumber("changes", 0, Integer.MAX_VALUE, 0),
        fields.isSet("ignored"),
        fields.isSet("metrics"));
  }

  public static Receipt receipt(byte @Nullable [] message) {
    ObjectFields fields = fields(message);
    long slot = fields.wholeNumber("slot", 0, Limits.SLOT);
    long polled = notAfter(slot, fields, "polled", 0, slot);
    return new Receipt(
        SourceGroup.readCell(fields),
        slot,
        Limits.checkId("source", fields.text("source")),
        fields.flag("delivered"),
        polled,
        // A device may hold a sample from before slot 0.
        notAfter(slot, fields, "sampled", -Limits.SLOT, polled),
        fields.has("size") ? measuredSize(fields.get("size")) : Receipt.UNMEASURED);
  }

  /** A gateway may divide two times and send the fraction, which is rounded up. */
  private static int measuredSize(Node size) {
    double units = size.number("size");
    if (units < 0 || units > Limits.AIRTIME) {
      throw new BadInputException(
          "size is the units of budget that the poll took, so it must be from 0 to %s, not %s"
              .formatted(Limits.AIRTIME, size.describe()));
    }
    return (int) Math.ceil(units);
  }

  /** Parses a source change. {@code settings} supplies the slot length and the device kinds. */
  public static SourceChange sourceChange(byte @Nullable [] message, FleetSettings settings) {
    ObjectFields fields = fields(message);
    long slot = fields.wholeNumber("slot", 0, Limits.SLOT, SourceChange.NEXT);
    if (!fields.isSet("removed")) {
      return new SourceChange(SourceChange.Kind.PUT, slot, SourceGroup.read(fields, settings));
    }
    if (fields.isSet("all") && !fields.has("id")) {
      return SourceChange.removeCell(slot, SourceGroup.readCell(fields));
    }
    return new SourceChange(SourceChange.Kind.REMOVE, slot, SourceGroup.readName(fields));
  }

  public static Command command(byte @Nullable [] message) {
    ObjectFields fields = fieldsOfAnySize(message);
    List<Command.Poll> polls = new ArrayList<>();
    for (Node item : fields.get("polls").list("polls")) {
      ObjectFields poll = ObjectFields.of(item, "a poll");
      double index =
          poll.isSet("saturated") ? Double.POSITIVE_INFINITY : poll.get("index").number("index");
      int size = (int) poll.wholeNumber("size", 1, Limits.AIRTIME, 1);
      polls.add(
          new Command.Poll(
              poll.text("source"),
              poll.wholeNumber("age", 0, Long.MAX_VALUE),
              index,
              size,
              (int) poll.wholeNumber("missSize", 1, Limits.AIRTIME, size)));
    }
    return new Command(
        SourceGroup.readCell(fields), fields.wholeNumber("slot", 0, Limits.SLOT), polls);
  }

  private static long notAfter(
      long slot, ObjectFields fields, String key, long least, long otherwise) {
    long value = fields.wholeNumber(key, least, Limits.SLOT, otherwise);
    if (value > slot) {
      throw new BadInputException(
          key
              + " ("
              + value
              + ") is after slot ("
              + slot
              + "); give it as a slot number no later than the one in which the outcome arrived");
    }
    return value;
  }

  private static ObjectFields fields(byte @Nullable [] message) {
    if (message != null && message.length > Limits.MESSAGE_BYTES) {
      throw new BadInputException(
          "the message takes " + message.length + " bytes; keep it within 1 MB");
    }
    return fieldsOfAnySize(message);
  }

  private static ObjectFields fieldsOfAnySize(byte @Nullable [] message) {
    try {
      return ObjectFields.of(DocumentParser.json(message == null ? new byte[0] : message), "it");
    } catch (BadInputException e) {
      throw new BadInputException(
          "the message must be one JSON object, but "
              + e.reason()
                  .replaceFirst("^line \\d+: ", "")
                  .replace("it must be an object with named fields, not", "it is"),
          e);
    }
  }
}
