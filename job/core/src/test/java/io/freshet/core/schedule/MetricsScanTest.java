package io.freshet.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.Seeds;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class MetricsScanTest {
  private static final FleetSettings SETTINGS = new FleetSettings(60, "adaptive", 3, 40);

  /** More than the lists of links and of the dead can hold. */
  private static final int SIZE = 2 * Metrics.Health.LISTED + 300;

  @Property(tries = 4, seed = "1")
  void metricsThatTakeManySlotsAndRestoresAreThoseOfOnePass(
      @ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    SlotPlanner planner = new SlotPlanner(Source.DEFAULT_CELL, SETTINGS, 1);
    Shard atOnce = new Shard(SETTINGS);
    Shard[] spread = {new Shard(SETTINGS)};
    List<ShardReport> expected = new ArrayList<>();
    List<ShardReport> actual = new ArrayList<>();
    List<TopSources> chosen = new ArrayList<>();
    Map<Integer, byte[]> pages = new HashMap<>();
    List<SourceEvent> events = new ArrayList<>();
    IntStream.range(0, SIZE).forEach(i -> events.add(new SourceEvent.Put(0, source(i, random))));
    EchoedCommand last = EchoedCommand.NOTHING;
    for (long slot = 0; slot < 700; slot++) {
      planner.startSlot(
          Tick.of(Source.DEFAULT_CELL, slot, 0),
          0,
          last,
          events,
          SIZE,
          atOnce.ranked().sources().load(),
          batch -> {
            atOnce.process(batch, chosen::add, expected::add);
            spread[0].process(batch, top -> {}, actual::add);
          });
      atOnce.finishReport(expected::add);
      spread[0].continueReport(random.nextInt(120), actual::add);
      if (random.nextInt(30) == 0) {
        spread[0].save(pages::put);
        pages.values().removeIf(page -> page.length == 0);
        spread[0] = new Shard(SETTINGS);
        spread[0].load(pages);
      }
      last = EchoedCommand.of(chosen.get(chosen.size() - 1).command());
      events.clear();
      addOutcomesAndChanges(last, random, events);
    }
    spread[0].finishReport(actual::add);

    assertThat(metricsOf(actual)).hasSize(17).isEqualTo(metricsOf(expected));
    assertThat(metricsOf(actual).get(16).health().suspectedDeadCount()).isPositive();
  }

  private static void addOutcomesAndChanges(
      EchoedCommand command, SplittableRandom random, List<SourceEvent> events) {
    long slot = command.slot();
    for (String id : command.ids()) {
      boolean delivered = id.hashCode() % 2 == 0 && random.nextInt(5) > 0;
      if (random.nextInt(10) > 0) {
        events.add(
            new SourceEvent.Received(Receipt.of(command.cell(), slot, id, delivered), false));
      }
    }
    events.add(new SourceEvent.Removed(slot + 1, "s" + random.nextInt(SIZE)));
    events.add(new SourceEvent.Put(slot + 1, source(random.nextInt(SIZE), random)));
  }

  private static Source source(int number, SplittableRandom random) {
    return Source.of("s" + number, CostReader.parse(random.nextInt(1, 9) + ".1x^2"), 0.95);
  }

  private static List<Metrics> metricsOf(List<ShardReport> reports) {
    return reports.stream().map(ShardReport::metrics).toList();
  }
}
