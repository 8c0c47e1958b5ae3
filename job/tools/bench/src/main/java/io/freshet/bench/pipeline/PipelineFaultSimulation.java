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
 * One simulated run of two cells, determined by a seed. Partitions are read in random order, topics
 * gain partitions, and the job crashes, restores and rescales.
 */
final class PipelineFaultSimulation {
  private static final int MAX_STEPS = 3_000_000;
  private static final List<String> POLICIES =
      List.of("adaptive", "adaptive", "whittle", "round-robin", "max-age", "max-weight");

  final SimulatedKafka kafka = new SimulatedKafka();
  final Fleet fleet;
  final SimulatedJob job;
  final List<SimulatedGateway> gateways = new ArrayList<>();
  int crashes;

  private final SplittableRandom random;

  /** A partition that the job cannot read for a while, as when its Kafka leader is slow. */
  private SimulatedKafka.@Nullable Partition stalled;

  private long stalledUntilMs;
  private long downUntilMs;
  private int partitionsToAdd;
  private int progressAtLastCrash;

  PipelineFaultSimulation(long seed) {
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
    job = new SimulatedJob(kafka, fleet, random.nextBoolean());
    partitionsToAdd = random.nextInt(3);
  }

  /** Runs the simulation, and describes the first invariant that is violated, if any. */
  Optional<String> run() {
    job.restore(random.nextInt(1, 5));
    fleet
        .cells()
        .forEach(
            (cell, part) -> gateways.add(new SimulatedGateway(cell, part, kafka, random.split())));
    for (int step = 0; !gateways.stream().allMatch(SimulatedGateway::isFinished); step++) {
      if (step == MAX_STEPS) {
        return Optional.of(
            PipelineInvariant.ONE_COMMAND_FOR_EACH_TICK
                + ": a gateway waits for ever; "
                + PipelineInvariant.ONE_COMMAND_FOR_EACH_TICK.check(this).orElse(""));
      }
      kafka.nowMs += random.nextInt(3);
      gateways.get(random.nextInt(gateways.size())).step();
      if (kafka.nowMs >= downUntilMs) {
        stepJob();
        checkpointOrInjectFault();
      }
    }
    drain();
    gateways.forEach(
        gateway ->
            kafka.append(
                Topic.SOURCES,
                gateway.cell,
                MessageWriter.write(SourceChange.removeCell(SourceChange.NEXT, gateway.cell))));
    drain();
    job.startCheckpoint();
    job.completeCheckpoint();
    return Stream.of(PipelineInvariant.values())
        .flatMap(invariant -> invariant.check(this).map(found -> invariant + ": " + found).stream())
        .findFirst();
  }

  private void stepJob() {
    if (downUntilMs > 0) {
      downUntilMs = 0;
      job.restore(random.nextInt(1, 5));
    }
    List<SimulatedKafka.Partition> unread =
        job.unread().stream()
            .filter(partition -> kafka.nowMs > stalledUntilMs || !partition.equals(stalled))
            .toList();
    if (!unread.isEmpty() && random.nextBoolean()) {
      job.read(
          unread.get(random.nextInt(unread.size())),
          random.nextInt(10) == 0 ? 500 : random.nextInt(1, 6));
    }
    for (int left = random.nextInt(4); left > 0 && job.shardsWithInput() > 0; left--) {
      job.processShardEvents(random.nextInt(job.shardsWithInput()));
    }
    job.fireTimers();
    // Advances metrics reports so slowly that each one spans several slots.
    job.continueReport(random.nextInt(8) == 0 ? 2 : 0);
  }

  private void checkpointOrInjectFault() {
    int draw = random.nextInt(3000);
    if (draw < 12) {
      job.startCheckpoint();
      addPartitions();
    } else if (draw < 15 && slowestProgress() > progressAtLastCrash) {
      // Crash only after progress, since each restore restarts the timeout of a waiting tick.
      progressAtLastCrash = slowestProgress();
      crashes++;
      downUntilMs =
          kafka.nowMs + (random.nextInt(4) == 0 ? random.nextInt(1, 8000) : random.nextInt(1, 300));
    } else if (draw < 25 && kafka.nowMs > stalledUntilMs) {
      stalled = List.copyOf(kafka.partitions.keySet()).get(random.nextInt(kafka.partitions.size()));
      stalledUntilMs = kafka.nowMs + random.nextInt(3000);
    } else if (draw < 100) {
      job.completeCheckpoint();
    }
  }

  private int slowestProgress() {
    return gateways.stream().mapToInt(gateway -> gateway.ticks.size()).min().orElseThrow();
  }

  /**
   * Adds partitions only after each cell is in a checkpoint. Otherwise a job that restarts without
   * state could read a later tick from the new partition and take it for the cell's first.
   */
  private void addPartitions() {
    boolean checkpointed =
        gateways.stream()
            .allMatch(
                gateway -> job.savedPages().containsKey(new SimulatedJob.Key(gateway.cell, 0)));
    if (checkpointed && partitionsToAdd > 0 && random.nextInt(3) == 0) {
      partitionsToAdd--;
      Stream.of(Topic.TICKS, Topic.RECEIPTS, Topic.COMMANDS).forEach(kafka::addPartition);
    }
  }

  /** Runs the job until it has read all input and every waiting tick has timed out. */
  private void drain() {
    for (int quiet = 0;
        quiet < 30;
        quiet = job.unread().isEmpty() && job.shardsWithInput() == 0 ? quiet + 1 : 0) {
      kafka.nowMs += quiet == 0 ? 1 : 1000;
      stepJob();
    }
  }
}
