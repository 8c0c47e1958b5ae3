package io.freshet.traces;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.traces.recording.Recording;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Builds a {@link TopicRecordingTrace} from the Kafka messages in a recording. */
final class RecordingTraceBuilder {
  private final Map<String, Cell> cells = new TreeMap<>();
  private final JobStart.Assembler starts = new JobStart.Assembler();
  private final Set<Integer> tickBudgets = new HashSet<>();
  private @Nullable FleetSettings settings;
  private FleetSettings latestSettings = FleetSettings.DEFAULTS;
  private long unreadable;
  private long longestDelaySlots;

  private static final class Cell {
    final Map<String, RecordedSourceEvents> sources = new LinkedHashMap<>();
    final LongSet ticked = new LongOpenHashSet();
    final LongSet commanded = new LongOpenHashSet();

    /** The slots whose commands the gateway reported that it had not carried out. */
    final LongSet ignored = new LongOpenHashSet();

    long nextSlot;

    RecordedSourceEvents source(String id) {
      return sources.computeIfAbsent(id, key -> new RecordedSourceEvents());
    }

    /** Returns the slots that have a command or, if no command was recorded, a tick. */
    long[] slots() {
      return (commanded.isEmpty() ? ticked : commanded).longStream().sorted().toArray();
    }
  }

  private RecordingTraceBuilder() {}

  static Trace read(Recording recording, Consumer<String> notes) {
    RecordingTraceBuilder reader = new RecordingTraceBuilder();
    recording.forEachThatFitted(reader::take);
    return reader.finish(notes);
  }

  private void take(RawMessage message) {
    try {
      switch (message.topic()) {
        case STARTS -> Optional.ofNullable(starts.add(message.value())).ifPresent(this::start);
        case COMMANDS -> command(MessageReader.command(message.value()));
        case TICKS -> tick(MessageReader.tick(message.value()));
        case RECEIPTS -> receipt(MessageReader.receipt(message.value()));
        case SOURCES -> change(MessageReader.sourceChange(message.value(), latestSettings));
        case METRICS, REJECTS -> {}
      }
    } catch (BadInputException e) {
      // The live job also skipped bad messages. Only a bad start message is fatal, because it holds
      // the fleet, without which every cost would be wrong.
      if (message.topic() == Topic.STARTS) {
        throw e;
      }
      unreadable++;
    }
  }

  private Cell cell(String name) {
    return cells.computeIfAbsent(name, key -> new Cell());
  }

  private void start(JobStart start) {
    for (Source source : start.fleet().sources()) {
      Cell cell = cell(source.cell());
      if (settings == null || cell.source(source.id()).source() == null) {
        cell.source(source.id()).put(settings == null ? 0 : cell.nextSlot, source);
      }
    }
    latestSettings = start.fleet().settings();
    settings = Objects.requireNonNullElse(settings, latestSettings);
  }

  private void command(Command command) {
    Cell cell = cell(command.cell());
    if (cell.commanded.add(command.slot())) {
      cell.nextSlot = command.slot() + 1;
      command.polls().forEach(poll -> cell.source(poll.source()).polled(command.slot()));
    }
  }

  private void tick(Tick tick) {
    Cell cell = cell(tick.cell());
    cell.ticked.add(tick.slot());
    if (tick.ignored()) {
      cell.ignored.add(tick.slot() - 1);
    }
    tickBudgets.add(tick.budget());
  }

  private void receipt(Receipt receipt) {
    cell(receipt.cell()).source(receipt.source()).received(receipt);
    longestDelaySlots = Math.max(longestDelaySlots, receipt.slot() - receipt.polled());
  }

  private void change(SourceChange change) {
    Cell cell = cell(change.cell());
    long slot = change.slot() == SourceChange.NEXT ? cell.nextSlot : change.slot();
    switch (change.kind()) {
      case PUT -> change.group().sources().forEach(s -> cell.source(s.id()).put(slot, s));
      case REMOVE -> change.group().sources().forEach(s -> cell.source(s.id()).remove(slot));
      case REMOVE_CELL -> cell.sources.values().forEach(source -> source.remove(slot));
    }
  }

  private Trace finish(Consumer<String> notes) {
    FleetSettings known = Objects.requireNonNullElse(settings, FleetSettings.DEFAULTS);
    List<TopicRecordingTrace.RecordedSource> histories = new ArrayList<>();
    long length = 0;
    long unknownSources = 0;
    long skipped = 0;
    for (Map.Entry<String, Cell> named : cells.entrySet()) {
      Cell cell = named.getValue();
      long[] slots = cell.slots();
      long last = slots.length == 0 ? 0 : slots[slots.length - 1];
      length = Math.max(length, slots.length);
      skipped += slots.length == 0 ? 0 : last - slots[0] + 1 - slots.length;
      LongUnaryOperator renumbered = slot -> LongListsBySource.floorIndex(slots, slot - 1) + 1;
      LongPredicate timedOut =
          slot -> slot + known.pollTimeout() <= last && !cell.ignored.contains(slot);
      for (Map.Entry<String, RecordedSourceEvents> entry : cell.sources.entrySet()) {
        RecordedSourceEvents recorded = entry.getValue();
        if (recorded.source() == null && settings != null) {
          unknownSources += recorded.hasReceipts() ? 1 : 0;
        } else {
          histories.add(recorded.toReplay(named.getKey(), entry.getKey(), timedOut, renumbered));
        }
      }
    }
    if (length == 0 || histories.isEmpty()) {
      throw new BadInputException(
          "the recording has no ticks or no sources, so there is nothing to replay; record a run"
              + " that a gateway has taken part in");
    }
    long unpolled =
        histories.stream().filter(TopicRecordingTrace.RecordedSource::wasNeverPolled).count();
    note(notes, unreadable, "messages skipped as unreadable");
    note(notes, unknownSources, "sources left out because the job did not know them");
    note(notes, skipped, "slot numbers that were skipped, and are not replayed");
    note(notes, unpolled, "sources with no recorded outcome, which deliver with their stated p");
    note(
        notes,
        longestDelaySlots,
        "delays are replayed only with --delay; the longest recorded, in slots");
    if (tickBudgets.size() > 1) {
      notes.accept("the ticks vary the budget; the replay keeps to the fleet's, or to --budget");
    }
    int budget = tickBudgets.size() == 1 ? tickBudgets.iterator().next() : Tick.UNSAID;
    return new TopicRecordingTrace(
        budget > 0 ? known.withBudget(budget) : known, histories, length);
  }

  private static void note(Consumer<String> notes, long count, String wording) {
    if (count > 0) {
      notes.accept(String.format(Locale.ROOT, "%s: %,d", wording, count));
    }
  }
}
