package io.freshet.core.fleet;

import io.freshet.core.device.DeviceKinds;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Durations;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UnicodeText;
import io.freshet.core.text.UserText;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads a fleet file. An error names the line, source and field, and says what to change. */
public final class FleetReader {
  private static final List<String> KEYS =
      List.of(
          "budget", "policy", "pollTimeout", "metricsEvery", "slotLength", "devices", "sources");

  private static final Pattern MISTYPED_FIELD = Pattern.compile("id\\s*[:=]");

  private final FleetSettings settings;
  private final PackedSourceList groups = new PackedSourceList();
  private final IntArrayList lines = new IntArrayList();
  private final LongArrayList idHashes = new LongArrayList();

  private FleetReader(FleetSettings settings) {
    this.settings = settings;
  }

  /** Reads YAML or JSON in any Unicode encoding. */
  public static Fleet read(byte[] content) {
    return read(UnicodeText.decode(content));
  }

  public static Fleet read(String text) {
    return read(text, SlotLength.UNSTATED);
  }

  /** Reads a fleet file. A stated {@code slotLength} overrides the one in the file. */
  public static Fleet read(String text, SlotLength slotLength) {
    // Sources are read as they are parsed, so settings that they need are read in a first pass.
    boolean looksAhead = text.contains("slotLength") || text.contains("devices");
    FleetReader reader =
        new FleetReader(
            looksAhead
                ? settings(DocumentParser.yamlOrJson(text, "sources", skipped -> {}), slotLength)
                : FleetSettings.DEFAULTS.with(slotLength));
    return reader.finish(DocumentParser.yamlOrJson(text, "sources", reader::add));
  }

  /** Reads a fleet with default settings. {@code list} passes each source to its argument. */
  public static Fleet readSources(Consumer<Consumer<Node>> list, SlotLength slotLength) {
    FleetReader reader = new FleetReader(FleetSettings.DEFAULTS.with(slotLength));
    list.accept(reader::addSource);
    reader.refuseRepeats();
    return new Fleet(reader.settings, reader.groups.trimmed());
  }

  /** Reads a fleet that is part of another document. */
  public static Fleet read(Node root) {
    return new FleetReader(settings(root, SlotLength.UNSTATED)).finish(root);
  }

  private Fleet finish(Node root) {
    // The list is empty here if its items were added as they were parsed.
    fieldsOf(root).get("sources").list("sources").forEach(this::add);
    FleetSettings all = settings(root, settings.slotLength());
    refuseRepeats();
    return new Fleet(all, groups.trimmed());
  }

  private static ObjectFields fieldsOf(Node root) {
    return ObjectFields.of(withoutAnnotations(root), "a fleet file").allowOnly(KEYS);
  }

  /** Drops {@code $schema}, which editors add, and {@code x-} keys, which hold YAML anchors. */
  private static Node withoutAnnotations(Node root) {
    if (root instanceof Node.Mapping mapping) {
      mapping.entries().keySet().removeIf(key -> key.equals("$schema") || key.startsWith("x-"));
    }
    return root;
  }

  private static FleetSettings settings(Node root, SlotLength override) {
    ObjectFields fields = fieldsOf(root);
    FleetSettings defaults = FleetSettings.DEFAULTS;
    SlotLength stated = slotLength(fields);
    SlotLength length = override.isStated() ? override : stated;
    return new FleetSettings(
        (int) fields.wholeNumber("budget", 1, Limits.BUDGET, defaults.budget()),
        fields.has("policy") ? PolicyNames.check(fields.text("policy")) : defaults.policy(),
        (int) length.slots(fields, "pollTimeout", Limits.POLL_TIMEOUT, defaults.pollTimeout()),
        length.slots(fields, "metricsEvery", Limits.SLOT, defaults.metricsEvery()),
        length,
        fields.has("devices") ? DeviceKinds.read(fields.get("devices")) : defaults.devices());
  }

  private static SlotLength slotLength(ObjectFields fields) {
    try {
      return fields.has("slotLength")
          ? SlotLength.of("it", Durations.parse(fields.text("slotLength")))
          : SlotLength.UNSTATED;
    } catch (BadInputException e) {
      throw e.at("line " + fields.get("slotLength").line() + ", slotLength");
    }
  }

  /** Adds an entry of {@code sources}. A bare id stands for a source with the defaults. */
  private void add(Node entry) {
    boolean isId =
        entry instanceof Node.Scalar || (entry instanceof Node.Null word && !word.text().isEmpty());
    if (entry instanceof Node.Scalar text && MISTYPED_FIELD.matcher(text.text()).lookingAt()) {
      throw new BadInputException(
          "line "
              + entry.line()
              + ", source "
              + entry.describe()
              + ": put a space after the colon, or write it as {id: ...} if it is meant as an id");
    }
    addSource(isId ? new Node.Mapping(Map.of("id", entry), entry.line()) : entry);
  }

  private void addSource(Node entry) {
    try {
      SourceGroup group =
          SourceGroup.read(
              ObjectFields.of(entry, "a source, such as {id: arm, cost: 13*x},")
                  .allowOnly(SourceGroup.KEYS),
              settings);
      if (idHashes.size() + group.size() > Limits.SOURCES) {
        throw new BadInputException(
            "the fleet has more than "
                + Limits.SOURCES
                + " sources; lower count, or split it between jobs");
      }
      groups.append(group);
      lines.add(entry.line());
      for (int number = 0; number < group.size(); number++) {
        idHashes.add(hashOfName(group.source(number)));
      }
    } catch (BadInputException e) {
      Node id = entry instanceof Node.Mapping mapping ? mapping.entries().get("id") : null;
      throw e.at(
          "line "
              + entry.line()
              + ", source "
              + (id instanceof Node.Scalar ? id.describe() : "number " + (groups.size() + 1)));
    }
  }

  /** Throws on a repeated id. To save time and heap, only ids with equal hashes are compared. */
  private void refuseRepeats() {
    LongSet seen = new LongOpenHashSet(idHashes.size());
    LongSet repeated = new LongOpenHashSet();
    idHashes.longStream().filter(hash -> !seen.add(hash)).forEach(repeated::add);
    Map<List<String>, Integer> firstLines = new HashMap<>();
    for (int place = 0; !repeated.isEmpty() && place < groups.size(); place++) {
      SourceGroup group = groups.get(place);
      for (int number = 0; number < group.size(); number++) {
        Source source = group.source(number);
        Integer firstLine =
            repeated.contains(hashOfName(source))
                ? firstLines.putIfAbsent(List.of(source.cell(), source.id()), lines.getInt(place))
                : null;
        if (firstLine != null) {
          throw new BadInputException(
              "line %s, source %s: the id is repeated (first on line %s); give each source of a cell its own id"
                  .formatted(lines.getInt(place), UserText.quoted(source.id()), firstLine));
        }
      }
    }
  }

  private static long hashOfName(Source source) {
    return ((long) source.cell().hashCode() << Integer.SIZE) + source.id().hashCode();
  }
}
