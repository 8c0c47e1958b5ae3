package io.freshet.bench.pipeline;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One seed's run: two cells, while topics race and get partitions, and the job crashes, restores
 * and rescales.
 */
final class PipelineSimulation {
  private static final int MOST_STEPS = 3_000_000;
  private static final List<String> POLICIES =
      List.of("adaptive", "adaptive", "whittle", "round-robin", "max-age", "max-weight");

  final SimulatedKafka logs = new SimulatedKafka();
  final Fleet fleet;
  final SimulatedJob job;
  final List<SimulatedGateway> gateways = new ArrayList<>();
  int crashes;

  private final SplittableRandom random;

  /** A partition that is not read for now, as when its leader is slow. */
  private SimulatedKafka.@Nullable Partition starved;

  private long starvedUntil;
  private long downUntil;
  private int partitionsToAdd;
  private int progressAtLastCrash;

  PipelineSimulation(long seed) {
    random = new SplittableRandom(seed);
    String sources =
        Stream.of("yard", "quay")
            .map(
                cell ->
                    "{id: a, cell: %1$s, count: %2$d, cost: x^2, p: 0.8}, {id: b, cell: %1$s, count: 9, cost: 'min(5x, 200)'}, {id: big, cell: %1$s, size: 5, minInterval: 4, cost: 9x}"
                        .formatted(cell, random.nextInt(4) == 0 ? 300 : 5))
            .collect(Collectors.joining(", "));
    fleet =
        FleetReader.read(
            "{budget: %d, pollTimeout: 4, metricsEvery: 25, policy: %s, sources: [%s]}"
                .formatted(
                    random.nextInt(1, 9), POLICIES.get(random.nextInt(POLICIES.size())), sources));
    job = new SimulatedJob(logs, fleet, random.nextBoolean());
    partitionsToAdd = random.nextInt(3);
  }

  /** Runs it, and returns the first invariant that does not hold, with what was found. */
  Optional<String> run() {
    job.restore(random.nextInt(1, 5));
    fleet
        .cells()
        .forEach(
            (cell, part) -> gateways.add(new SimulatedGateway(cell, part, logs, random.split())));
    for (int step = 0; !gateways.stream().allMatch(SimulatedGateway::isFinished); step++) {
      if (step == MOST_STEPS) {
        return Optional.of(
            Invariant.ONE_COMMAND_FOR_EACH_TICK
                + ": a gateway waits for ever; "
                + Invariant.ONE_COMMAND_FOR_EACH_TICK.check(this).orElse(""));
      }
      logs.now += random.nextInt(3);
      gateways.get(random.nextInt(gateways.size())).step();
      if (logs.now >= downUntil) {
        work();
        makeTrouble();
      }
    }
    settle();
    gateways.forEach(
        gateway ->
            logs.append(
                Topic.SOURCES,
                gateway.cell,
                MessageWriter.write(SourceChange.removeCell(SourceChange.NEXT, gateway.cell))));
    settle();
    job.startCheckpoint();
    job.completeCheckpoint();
    return Stream.of(Invariant.values())
        .flatMap(invariant -> invariant.check(this).map(found -> invariant + ": " + found).stream())
        .findFirst();
  }

  private void work() {
    if (downUntil > 0) {
      downUntil = 0;
      job.restore(random.nextInt(1, 5));
    }
    List<SimulatedKafka.Partition> unread =
        job.unread().stream()
            .filter(partition -> logs.now > starvedUntil || !partition.equals(starved))
            .toList();
    if (!unread.isEmpty() && random.nextBoolean()) {
      job.read(
          unread.get(random.nextInt(unread.size())),
          random.nextInt(10) == 0 ? 500 : random.nextInt(1, 6));
    }
    for (int frames = random.nextInt(4); frames > 0 && job.busyShards() > 0; frames--) {
      job.processFrame(random.nextInt(job.busyShards()));
    }
    job.fireTimers();
    // So few that a pass over the sources lasts several slots.
    job.continueReport(random.nextInt(8) == 0 ? 2 : 0);
  }

  private void makeTrouble() {
    int dice = random.nextInt(3000);
    if (dice < 12) {
      job.startCheckpoint();
      addPartitions();
    } else if (dice < 15 && slowestProgress() > progressAtLastCrash) {
      // Each restore starts the grace time again, so endless crashes would hold a tick for ever.
      progressAtLastCrash = slowestProgress();
      crashes++;
      downUntil =
          logs.now + (random.nextInt(4) == 0 ? random.nextInt(1, 8000) : random.nextInt(1, 300));
    } else if (dice < 25 && logs.now > starvedUntil) {
      starved = List.copyOf(logs.partitions.keySet()).get(random.nextInt(logs.partitions.size()));
      starvedUntil = logs.now + random.nextInt(3000);
    } else if (dice < 100) {
      job.completeCheckpoint();
    }
  }

  private int slowestProgress() {
    return gateways.stream().mapToInt(gateway -> gateway.ticks.size()).min().orElseThrow();
  }

  /** Only once each cell's first slot is saved: a job with no state believes a fresh first tick. */
  private void addPartitions() {
    boolean begun =
        gateways.stream()
            .allMatch(
                gateway -> job.savedPages().containsKey(new SimulatedJob.Key(gateway.cell, 0)));
    if (begun && partitionsToAdd > 0 && random.nextInt(3) == 0) {
      partitionsToAdd--;
      Stream.of(Topic.TICKS, Topic.RECEIPTS, Topic.COMMANDS).forEach(logs::addPartition);
    }
  }

  /** Lets the job finish what it has, and outlast each grace time. */
  private void settle() {
    for (int quiet = 0;
        quiet < 30;
        quiet = job.unread().isEmpty() && job.busyShards() == 0 ? quiet + 1 : 0) {
      logs.now += quiet == 0 ? 1 : 1000;
      work();
    }
  }
}
