package io.freshet.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.Command;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.text.UserText;
import io.freshet.program.JsonPrinter;
import java.io.PrintWriter;
import java.util.Locale;

/** Prints an {@link AuditResult} as text or as JSON. */
public final class AuditPrinter {
  private AuditPrinter() {}

  public static void printText(PrintWriter out, AuditResult result) {
    AuditResult.Difference first = result.first();
    if (first == null) {
      out.printf(
          Locale.ROOT,
          "Audit passed: the job gives all %,d recorded commands again.%n",
          result.commands());
      return;
    }
    Command replayed = first.replayed();
    out.printf(
        Locale.ROOT,
        "Audit failed: %,d of %,d commands differ. The first is slot %d of cell %s.%n",
        result.differing(),
        result.commands(),
        first.recorded().slot(),
        UserText.quoted(first.recorded().cell()));
    out.println("recorded: " + UserText.printable(text(first.recorded())));
    out.println(
        "replayed: " + (replayed == null ? "no command" : UserText.printable(text(replayed))));
  }

  public static void printJson(PrintWriter out, AuditResult result) {
    AuditResult.Difference first = result.first();
    JsonPrinter.print(
        out,
        json -> {
          json.writeStartObject();
          json.writeBooleanField("passed", first == null);
          json.writeNumberField("commands", result.commands());
          json.writeNumberField("differing", result.differing());
          if (first != null) {
            Command replayed = first.replayed();
            json.writeObjectFieldStart("first");
            json.writeStringField("cell", first.recorded().cell());
            json.writeNumberField("slot", first.recorded().slot());
            json.writeFieldName("recorded");
            json.writeRawValue(text(first.recorded()));
            json.writeFieldName("replayed");
            json.writeRawValue(replayed == null ? "null" : text(replayed));
            json.writeEndObject();
          }
          json.writeEndObject();
        });
  }

  private static String text(Command command) {
    return new String(MessageWriter.write(command), UTF_8);
  }
}
