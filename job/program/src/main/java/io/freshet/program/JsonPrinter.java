package io.freshet.program;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import io.freshet.core.message.MessageWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

/** Prints a command's result as one JSON document, for the flag {@code --json}. */
public final class JsonPrinter {
  private static final JsonFactory FACTORY =
      JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

  private JsonPrinter() {}

  /** Writes a document. Use {@link MessageWriter#finite} for numbers that can overflow. */
  public interface Document {
    void write(JsonGenerator json) throws IOException;
  }

  public static void print(PrintWriter out, Document document) {
    try (JsonGenerator json = FACTORY.createGenerator(out).useDefaultPrettyPrinter()) {
      document.write(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.println();
  }
}
