package io.freshet.cli.command;

import io.freshet.cli.output.Progress;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.program.FleetFile;
import io.freshet.traces.Trace;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import io.freshet.traces.TraceWithFleet;
import io.freshet.traces.files.TraceFileWalker;
import io.freshet.traces.rows.DateOrder;
import io.freshet.traces.rows.EpochUnit;
import io.freshet.traces.rows.TimestampOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** How to read a trace: the options that {@code replay}, {@code demo} and {@code gateway} share. */
public final class TraceOptions {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Option(
      names = "--cost",
      paramLabel = "COST",
      description = "Every source's cost where there is no fleet file. Default: x.")
  private @Nullable String cost;

  @Option(
      names = "--sink",
      paramLabel = "NODE",
      description = "K7: the node that does the polling.")
  private @Nullable String sink;

  @Option(
      names = "--slot-length",
      converter = DurationOrAutoConverter.class,
      paramLabel = "TIME",
      description =
          "How long a slot lasts; auto is the usual time between rows of a device. Default: the"
              + " fleet's slotLength, or else 10s for a telemetry log and 1s for 'gateway --mqtt'.")
  private @Nullable Duration slotLength;

  @Option(
      names = "--absent-after",
      converter = DurationOrAutoConverter.class,
      paramLabel = "TIME",
      description = "Telemetry: a device does not count across a longer gap, such as 30m or auto.")
  private @Nullable Duration absentAfter;

  @Option(
      names = "--id-field",
      paramLabel = "NAME",
      description =
          "The device id, if it is not evident: a column, its number or a dotted JSON path; several"
              + " with commas; or @file, @folder or @column.")
  private @Nullable String idField;

  @Option(
      names = "--time-field",
      paramLabel = "NAME",
      description =
          "The time, likewise. Several are its parts, as in date,time or year,month,day,hour.")
  private @Nullable String timeField;

  @Option(names = "--from", paramLabel = "WHEN", description = "Telemetry: leave out earlier rows.")
  private @Nullable String from;

  @Option(
      names = "--until",
      paramLabel = "WHEN",
      description = "Telemetry: leave out rows from this time on.")
  private @Nullable String until;

  @Option(
      names = "--date-order",
      paramLabel = "ORDER",
      description = "How to read 03/04/26: dmy, mdy or ymd.")
  private @Nullable DateOrder dateOrder;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      description = "The zone of times that state none, such as Europe/Paris. Default: UTC.")
  private @Nullable String zone;

  @Option(
      names = "--time-unit",
      paramLabel = "UNIT",
      description =
          "What a time that is a number counts: d, h, min, s, ms, us or ns. Default: by its size.")
  private @Nullable EpochUnit unit;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The trace's code page if it is not Unicode, such as Shift_JIS.")
  private @Nullable String encoding;

  /** Kept to parse the fleet file again once {@code --slot-length auto} has been resolved. */
  private @Nullable Path fleetFile;

  static final class DurationOrAutoConverter implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return text.equalsIgnoreCase("auto") ? TraceSettings.AUTO : Durations.parse(text);
    }
  }

  /** Reads a fleet file, whose durations follow {@code --slot-length} if that is given. */
  Fleet readFleet(Path file) {
    fleetFile = file;
    return FleetFile.read(file, slotLengthOr(SlotLength.UNSTATED));
  }

  boolean isSlotLengthAuto() {
    return TraceSettings.AUTO.equals(slotLength);
  }

  /** The flag's slot length. An unresolved {@code auto} counts as 1 minute, so costs can parse. */
  private SlotLength slotLengthOr(SlotLength otherwise) {
    return slotLength == null
        ? otherwise
        : SlotLength.of("--slot-length", isSlotLengthAuto() ? Duration.ofMinutes(1) : slotLength);
  }

  /**
   * Reads a trace and matches its devices with the fleet's sources.
   *
   * @param fleet the user's fleet, or null to take every source of the trace
   * @param notes receives one line for each thing that was left out or assumed
   */
  public TraceWithFleet load(List<Path> files, @Nullable Fleet fleet, Consumer<String> notes) {
    SlotLength length =
        slotLengthOr(fleet == null ? SlotLength.UNSTATED : fleet.settings().slotLength());
    Cost checkedCost = commonCost(length);
    TraceSettings settings =
        new TraceSettings(
            sink,
            slotLength == null && length.isStated() ? length.duration() : slotLength,
            idField,
            timeField,
            absentAfter,
            from,
            until,
            charset(),
            new TimestampOptions(dateOrder, zoneId(), unit));
    List<String> pendingNotes = new ArrayList<>();
    try (Progress progress =
        new Progress(spec.commandLine().getErr(), "Reading", TraceFileWalker.sizeOf(files))) {
      Trace trace = TraceReader.read(files, settings, pendingNotes::add, progress::update);
      if (!isSlotLengthAuto()) {
        return match(trace, fleet, checkedCost, length, pendingNotes);
      }
      SlotLength found = trace.slotLength();
      Fleet reread = fleetFile == null ? null : FleetFile.read(fleetFile, found);
      return match(trace, reread, commonCost(found), found, pendingNotes);
    } finally {
      // The notes are printed last, so that they do not interrupt the progress bar.
      pendingNotes.forEach(notes);
    }
  }

  private TraceWithFleet match(
      Trace trace, @Nullable Fleet fleet, Cost commonCost, SlotLength length, List<String> notes) {
    TraceWithFleet loaded = TraceWithFleet.of(trace, fleet, commonCost, notes::add);
    if (cost != null
        && loaded.fleet().groups().stream()
            .anyMatch(group -> !group.template().cost().equals(commonCost))) {
      notes.add(
          "--cost has no effect on sources whose cost the fleet file or the recording states");
    }
    return new TraceWithFleet(trace, loaded.fleet().at(length));
  }

  private Cost commonCost(SlotLength length) {
    if (cost != null && CostReader.usesTime(cost) && !length.isStated()) {
      throw new BadInputException(
          "--cost has t or a duration in it, which needs the length of a slot; add --slot-length");
    }
    try {
      return cost == null ? Cost.AGE : CostReader.parse(cost, length);
    } catch (BadInputException e) {
      throw e.at("--cost");
    }
  }

  private @Nullable Charset charset() {
    try {
      return encoding == null ? null : Charset.forName(encoding);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "--encoding is not one that Java knows; use a name such as UTF-8, windows-1250 or"
              + " Shift_JIS",
          e);
    }
  }

  private @Nullable ZoneId zoneId() {
    try {
      return zone == null ? null : ZoneId.of(zone);
    } catch (DateTimeException e) {
      throw new BadInputException(
          "--time-zone is no known zone; use a name such as Europe/Paris, or an offset such as"
              + " +02:00",
          e);
    }
  }
}
