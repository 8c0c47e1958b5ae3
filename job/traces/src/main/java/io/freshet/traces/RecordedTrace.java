package io.freshet.traces;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.Playback;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A recording of the job's topics, as a trace. It shows a link only in the slots in which it was
 * polled, so a source's first poll gets its first recorded outcome, and so on round and round. The
 * policy that was recorded thus meets the very outcomes that it met then.
 */
final class RecordedTrace implements Trace {
  private final FleetSettings settings;
  private final List<Member> members;
  private final Map<String, List<Member>> byId;
  private final long slots;

  /**
   * The recorded history of one source.
   *
   * @param described the source's last definition, or null if the recording has none
   * @param outcomes the result of each poll in order: the sample's age in slots, or {@link
   *     RecordedSource#MISSED}
   * @param stays the slots in which the source alternately joined and left
   * @param reports for a source that pushes, the sample's age by the slot in which it reported
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  record Member(
      String cell,
      String id,
      @Nullable Source described,
      long[] outcomes,
      long[] stays,
      Map<Long, Long> reports) {
    boolean wasNeverPolled() {
      return outcomes.length == 0;
    }

    private Source source(Cost usual) {
      return described != null ? described : new Source(cell, id, usual, Source.UNSTATED);
    }
  }

  RecordedTrace(FleetSettings settings, List<Member> members, long slots) {
    this.settings = settings;
    this.members = members;
    this.byId = members.stream().collect(Collectors.groupingBy(Member::id));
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
    return Fleet.of(settings, members.stream().map(member -> member.source(cost)).toList());
  }

  @Override
  public Playback play(List<Source> sources, long seed) {
    List<Member> own = sources.stream().map(this::memberFor).toList();

    Playback stated = new BernoulliLinks(sources, seed);
    int[] next = new int[sources.size()];
    return new SourcePresence(sources, own.stream().map(Member::stays).toList()) {

      @Override
      public long poll(int source, long slot) {
        long[] outcomes = own.get(source).outcomes;
        if (outcomes.length == 0) {
          return stated.poll(source, slot);
        }
        long outcome = outcomes[next[source]];
        next[source] = (next[source] + 1) % outcomes.length;
        return outcome == RecordedSource.MISSED ? MISS : Math.max(0, slot - outcome);
      }

      @Override
      public long report(int source, long slot) {
        Long age = own.get(source).reports.get(slot % slots);
        return age == null ? MISS : Math.max(0, slot - age);
      }
    };
  }

  /** A fleet file may move a source to another cell. */
  private Member memberFor(Source source) {
    List<Member> namesakes = byId.getOrDefault(source.id(), List.of());
    long[] alwaysMisses = {RecordedSource.MISSED};
    return namesakes.stream()
        .filter(member -> member.cell.equals(source.cell()))
        .findFirst()
        .or(() -> namesakes.stream().findFirst())
        .orElseGet(
            () ->
                new Member(
                    source.cell(), source.id(), source, alwaysMisses, new long[] {0}, Map.of()));
  }
}
