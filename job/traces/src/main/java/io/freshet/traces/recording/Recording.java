package io.freshet.traces.recording;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.freshet.core.fleet.Limits;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.core.sequence.HeapFootprint;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.UnicodeText;
import io.freshet.core.text.UserText;
import io.freshet.traces.files.DecompressionLimit;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/**
 * A file that holds the Kafka messages of a run, as JSON Lines, plain or gzip.
 *
 * <p>After a header line come the messages in timestamp order. Each is kept byte for byte: in the
 * field {@code message} if it is a one-line JSON object, and otherwise in {@code base64}. Every
 * method streams the file anew, so a recording need not fit in memory.
 */
public record Recording(Path file) {
  static final String FORMAT = "freshet-recording";
  static final int VERSION = 1;

  private static final int MAX_HEADER_CHARS = 1000;
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern HEADER =
      Pattern.compile("\\W*\\{.*\"format\"\\s*:\\s*\"" + FORMAT + "\".*");

  /** Whether the file is a recording. False for a pipe, as looking would consume its content. */
  public static boolean isAt(Path path) {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (BufferedReader text = new Recording(path).open()) {
      char[] start = new char[MAX_HEADER_CHARS];
      return startsWith(
          new String(start, 0, IOUtils.read(text, start)).lines().findFirst().orElse(""));
    } catch (IOException unreadable) {
      return false;
    }
  }

  private static boolean startsWith(String firstLine) {
    return firstLine.length() < MAX_HEADER_CHARS && HEADER.matcher(firstLine.strip()).matches();
  }

  /** Every start of the job in the recording, oldest first. */
  public List<JobStart> starts() {
    List<JobStart> starts = new ArrayList<>();
    JobStart.Assembler assembler = new JobStart.Assembler();
    forEach(
        message -> {
          JobStart start = message.topic() == Topic.STARTS ? assembler.add(message.value()) : null;
          if (start != null) {
            starts.add(start);
          }
        });
    return starts;
  }

  /** Passes every message to {@code reader}, and adds the line number to any input error. */
  public void forEach(Consumer<RawMessage> reader) {
    long number = 1;
    try (BufferedReader lines = open()) {
      checkHeader(Objects.requireNonNullElse(lines.readLine(), ""));
      for (number++; ; number++) {
        String line = lines.readLine();
        if (line == null) {
          return;
        }
        if (!line.isBlank()) {
          reader.accept(parse(line));
        }
      }
    } catch (BadInputException e) {
      throw e.at(place(number));
    } catch (NoSuchFileException e) {
      throw new BadInputException("no such file; check the path", e)
          .at(UserText.printable(file.toString()));
    } catch (IOException e) {
      throw new BadInputException(
              "the recording is damaged or cut short here; record it again, or remove the line", e)
          .at(place(number));
    }
  }

  private String place(long line) {
    return UserText.printable(file.toString()) + ", line " + line;
  }

  private BufferedReader open() throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file), 1 << 16);
    try {
      if (Arrays.equals(peek(in, 2), new byte[] {0x1f, (byte) 0x8b})) {
        in = new BufferedInputStream(DecompressionLimit.gunzip(in));
      }
      // Replace a bad byte with NUL, which JSON forbids, so the error names the right line.
      // Throwing would name an earlier line, because the decoder reads ahead.
      CharsetDecoder decoder =
          UnicodeText.charsetOf(peek(in, 4))
              .newDecoder()
              .onMalformedInput(CodingErrorAction.REPLACE)
              .replaceWith("\0");
      return new BufferedReader(new InputStreamReader(in, decoder), 1 << 16);
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] head = in.readNBytes(count);
    in.reset();
    return head;
  }

  private static void checkHeader(String line) {
    if (!startsWith(line)) {
      throw new BadInputException("this is no recording; make one with 'freshet record'");
    }
    long version =
        ObjectFields.of(DocumentParser.json(line.substring(line.indexOf('{'))), "the header")
            .wholeNumber("version", 1, Integer.MAX_VALUE);
    if (version > VERSION) {
      throw new BadInputException(
          "the recording has version %s and this Freshet reads up to %s; use a later release"
              .formatted(version, VERSION));
    }
  }

  private static RawMessage parse(String line) throws IOException {
    Map<String, Node> scalars = new HashMap<>();
    byte[] value = null;
    try (JsonParser json = JSON.createParser(line)) {
      boolean isObject = json.nextToken() == JsonToken.START_OBJECT;
      while (isObject && json.nextToken() == JsonToken.FIELD_NAME) {
        String name = json.currentName();
        json.nextToken();
        if (name.equals("message") && json.currentToken() == JsonToken.START_OBJECT) {
          int from = (int) json.currentTokenLocation().getCharOffset();
          int last = (int) json.skipChildren().currentTokenLocation().getCharOffset();
          value = line.substring(from, last + 1).getBytes(UTF_8);
        } else if (name.equals("base64")) {
          value = json.getBinaryValue();
        } else {
          scalars.put(name, new Node.Scalar(json.skipChildren().getText(), 1));
        }
      }
      if (value == null || json.nextToken() != null) {
        throw new BadInputException(
            "a line must be one object with a 'message'; record it again, or remove the line");
      }
    }
    ObjectFields fields = ObjectFields.of(new Node.Mapping(scalars, 1), "a line");
    return new RawMessage(
        originIn(fields, () -> fields.wholeNumber("timestamp", -1, Limits.SLOT)), value);
  }

  private static MessageOrigin originIn(ObjectFields fields, LongSupplier timestamp) {
    return new MessageOrigin(
        fields.text("topic"),
        (int) fields.wholeNumber("partition", 0, Integer.MAX_VALUE),
        fields.wholeNumber("offset", 0, Long.MAX_VALUE),
        timestamp.getAsLong());
  }

  /** Finds the messages on the sources topic that the recorded job rejected for lack of heap. */
  private Set<String> rejectedForLackOfHeap() {
    Set<String> columnIndexes = new HashSet<>();
    forEach(
        message -> {
          if (message.topic() == Topic.REJECTS
              && new String(message.value(), UTF_8)
                  .contains("\"reason\":\"" + HeapFootprint.NO_ROOM)) {
            ObjectFields reject = ObjectFields.of(DocumentParser.json(message.value()), "a reject");
            columnIndexes.add(partitionAndOffset(originIn(reject, () -> 0)));
          }
        });
    return columnIndexes;
  }

  /**
   * Like {@link #forEach}, but skips the source changes that the recorded job rejected for lack of
   * heap. A replay has a different heap, and could otherwise accept them or run out of memory.
   */
  public void forEachThatFitted(Consumer<RawMessage> reader) {
    Set<String> refused = rejectedForLackOfHeap();
    forEach(
        message -> {
          if (message.topic() != Topic.SOURCES
              || !refused.contains(partitionAndOffset(message.origin()))) {
            reader.accept(message);
          }
        });
  }

  private static String partitionAndOffset(MessageOrigin origin) {
    return origin.partition() + "/" + origin.offset();
  }
}
