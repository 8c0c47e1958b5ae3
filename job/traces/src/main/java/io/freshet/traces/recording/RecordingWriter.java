package io.freshet.traces.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;

/** Writes Kafka messages to a {@link Recording} file, optionally compressed with gzip. */
public final class RecordingWriter implements AutoCloseable {
  private final JsonGenerator json;

  public RecordingWriter(OutputStream file, boolean gzip) throws IOException {
    json =
        new JsonFactory()
            .setRootValueSeparator(null)
            .createGenerator(gzip ? new GZIPOutputStream(file, 1 << 16) : file);
    json.writeStartObject();
    json.writeStringField("format", Recording.FORMAT);
    json.writeNumberField("version", Recording.VERSION);
    endLine();
  }

  public void write(RawMessage message) throws IOException {
    MessageOrigin origin = message.origin();
    json.writeStartObject();
    json.writeStringField("topic", origin.topic());
    json.writeNumberField("partition", origin.partition());
    json.writeNumberField("offset", origin.offset());
    json.writeNumberField("timestamp", origin.timestamp());
    String text = new String(message.value(), UTF_8);
    if (Arrays.equals(text.getBytes(UTF_8), message.value()) && isObjectOnOneLine(text)) {
      json.writeFieldName("message");
      json.writeRawValue(text);
    } else {
      json.writeBinaryField("base64", message.value());
    }
    endLine();
  }

  private static boolean isObjectOnOneLine(String text) {
    try {
      return text.startsWith("{")
          && text.endsWith("}")
          && text.lines().count() == 1
          && DocumentParser.json(text) instanceof Node.Mapping;
    } catch (BadInputException e) {
      return false;
    }
  }

  private void endLine() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  @Override
  public void close() throws IOException {
    json.close();
  }
}
