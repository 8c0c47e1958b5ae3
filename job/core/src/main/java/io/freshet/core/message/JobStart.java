package io.freshet.core.message;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetWriter;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.ObjectFields;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fleet and settings with which the job was started, which it publishes for later audits. A
 * large fleet takes several messages.
 *
 * @param rule the version of the {@code adaptive} policy that the job ran
 */
public record JobStart(Fleet fleet, MessageTimingLimits tolerance, int rule) {
  public static final int FIRST_RULE = 1;
  public static final int RULE = 2;

  private static final int PART_CHARS = 400_000;

  /** A start with the version of the {@code adaptive} policy that this release runs. */
  public JobStart(Fleet fleet, MessageTimingLimits tolerance) {
    this(fleet, tolerance, RULE);
  }

  /** Lazily splits this into messages, each with the settings and some of the sources. */
  public Stream<byte[]> toMessages() {
    List<SourceGroup> groups = fleet.groups();
    List<List<SourceGroup>> parts = new ArrayList<>();
    int from = 0;
    int size = 0;
    for (int place = 0; place < groups.size(); place++) {
      if (size > PART_CHARS) {
        parts.add(groups.subList(from, place));
        from = place;
        size = 0;
      }
      Source source = groups.get(place).template();
      size +=
          190
              + source.endpoint().kind().length()
              + source.endpoint().address().length()
              + 3 * source.endpoint().paramsText().length()
              + source.timeBased().cost().length()
              + source.id().length()
              + source.cell().length()
              + source.cost().shape().text().length();
    }
    parts.add(groups.subList(from, groups.size()));
    return IntStream.range(0, parts.size())
        .mapToObj(
            part ->
                MessageWriter.object(
                    json -> {
                      json.writeNumberField("part", part + 1);
                      json.writeNumberField("parts", parts.size());
                      json.writeNumberField("graceMillis", tolerance.graceMillis());
                      json.writeNumberField("maxJump", tolerance.maxJump());
                      json.writeNumberField("rule", rule);
                      json.writeFieldName("fleet");
                      FleetWriter.write(json, new Fleet(fleet.settings(), parts.get(part)));
                    }));
  }

  /** Reassembles each {@link JobStart} from its messages. */
  public static final class Assembler {
    private final List<SourceGroup> groups = new ArrayList<>();
    private long nextPart = 1;

    /** Takes the next message. Returns the {@link JobStart} that it completes, or else null. */
    public @Nullable JobStart add(byte[] message) {
      ObjectFields fields = ObjectFields.of(DocumentParser.json(message), "a start");
      long part = fields.wholeNumber("part", 1, Integer.MAX_VALUE);
      if (part == 1) {
        groups.clear();
      } else if (part != nextPart) {
        return null;
      }
      nextPart = part + 1;
      Fleet share = FleetReader.read(fields.get("fleet"));
      groups.addAll(share.groups());
      if (part < fields.wholeNumber("parts", 1, Integer.MAX_VALUE)) {
        return null;
      }
      return new JobStart(
          new Fleet(share.settings(), List.copyOf(groups)),
          new MessageTimingLimits(
              fields.wholeNumber("graceMillis", 0, Long.MAX_VALUE),
              fields.wholeNumber("maxJump", 1, Limits.SLOT)),
          (int) fields.wholeNumber("rule", FIRST_RULE, Integer.MAX_VALUE, FIRST_RULE));
    }
  }
}
