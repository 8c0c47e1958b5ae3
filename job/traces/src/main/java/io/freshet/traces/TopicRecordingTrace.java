package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.LinkPlayback;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Replays a recording of the job's Kafka topics as a trace.
 *
 * <p>A recording shows a link only when it was polled. So a source's n-th poll in the replay gets
 * its n-th recorded outcome, starting over after the last. Replaying the recorded policy therefore
 * reproduces the outcomes of the live run.
 */
final class TopicRecordingTrace implements Trace {
  private final FleetSettings settings;
  private final List<RecordedSource> recorded;
  private final Map<String, List<RecordedSource>> byId;
  private final long slots;

  /**
   * The recorded history of one source.
   *
   * @param described the source's last definition, or null if the recording has none
   * @param outcomes the result of each poll in order: the sample's age in slots, or {@link
   *     RecordedSourceEvents#MISSED}
   * @param presenceChanges the slots in which the source alternately joined and left
   * @param reports for a source that pushes, the sample's age by the slot in which it reported
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  record RecordedSource(
      String cell,
      String id,
      @Nullable Source described,
      long[] outcomes,
      long[] presenceChanges,
      Map<Long, Long> reports) {
    boolean wasNeverPolled() {
      return outcomes.length == 0;
    }

    private Source source(Cost defaultCost) {
      return described != null ? described : new Source(cell, id, defaultCost, Source.UNSTATED);
    }
  }

  TopicRecordingTrace(FleetSettings settings, List<RecordedSource> recorded, long slots) {
    this.settings = settings;
    this.recorded = recorded;
    this.byId = recorded.stream().collect(Collectors.groupingBy(RecordedSource::id));
    this.slots = slots;
  }

  @Override
  public String kind() {
    return "recording";
  }

  @Override
  public long slots() {
    return slots;
  }

  @Override
  public Fleet fleet(Cost cost) {
    return Fleet.of(settings, recorded.stream().map(candidate -> candidate.source(cost)).toList());
  }

  @Override
  public LinkPlayback play(List<Source> sources, long seed) {
    List<RecordedSource> histories = sources.stream().map(this::recordedFor).toList();

    LinkPlayback stated = new BernoulliLinks(sources, seed);
    int[] next = new int[sources.size()];
    return new LinkPlaybackWithAbsences(
        sources, histories.stream().map(RecordedSource::presenceChanges).toList()) {

      @Override
      public long poll(int source, long slot) {
        long[] outcomes = histories.get(source).outcomes;
        if (outcomes.length == 0) {
          return stated.poll(source, slot);
        }
        long outcome = outcomes[next[source]];
        next[source] = (next[source] + 1) % outcomes.length;
        return outcome == RecordedSourceEvents.MISSED ? MISS : Math.max(0, slot - outcome);
      }

      @Override
      public long report(int source, long slot) {
        Long age = histories.get(source).reports.get(slot % slots);
        return age == null ? MISS : Math.max(0, slot - age);
      }
    };
  }

  /** Finds a source's history, in any cell if the user's fleet file has moved the source. */
  private RecordedSource recordedFor(Source source) {
    List<RecordedSource> namesakes = byId.getOrDefault(source.id(), List.of());
    long[] alwaysMisses = {RecordedSourceEvents.MISSED};
    return namesakes.stream()
        .filter(candidate -> candidate.cell.equals(source.cell()))
        .findFirst()
        .or(() -> namesakes.stream().findFirst())
        .orElseGet(
            () ->
                new RecordedSource(
                    source.cell(), source.id(), source, alwaysMisses, new long[] {0}, Map.of()));
  }
}
