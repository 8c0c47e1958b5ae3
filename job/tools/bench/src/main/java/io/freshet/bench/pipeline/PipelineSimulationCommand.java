package io.freshet.bench.pipeline;

import io.freshet.core.message.Topic;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bench pipeline}: runs a {@link PipelineFaultSimulation} for each of a range of seeds. */
@Command(
    name = "pipeline",
    description =
        "Simulate races, losses and crashes of the whole pipeline, and check its invariants.")
public final class PipelineSimulationCommand implements Callable<Integer> {
  @Option(
      names = "--seeds",
      paramLabel = "N",
      defaultValue = "1000",
      description = "How many. Default: ${DEFAULT-VALUE}.")
  private int seeds;

  @Option(
      names = "--first",
      paramLabel = "SEED",
      defaultValue = "1",
      description = "Default: ${DEFAULT-VALUE}.")
  private long first;

  @Override
  public Integer call() {
    LongAdder crashes = new LongAdder();
    LongAdder commands = new LongAdder();
    List<String> failures =
        LongStream.range(first, first + seeds)
            .parallel()
            .boxed()
            .flatMap(
                seed -> {
                  PipelineFaultSimulation simulation = new PipelineFaultSimulation(seed);
                  Optional<String> failure;
                  try {
                    failure = simulation.run();
                  } catch (RuntimeException e) {
                    failure = Optional.of(e + " at " + e.getStackTrace()[0]);
                  }
                  crashes.add(simulation.crashes);
                  commands.add(simulation.kafka.all(Topic.COMMANDS).size());
                  return failure.map(found -> "seed " + seed + ": " + found).stream();
                })
            .toList();
    failures.stream().limit(10).forEach(System.out::println);
    System.out.printf(
        Locale.ROOT,
        "%,d of %,d seeds passed, with %,d crashes and %,d commands%n",
        seeds - failures.size(),
        seeds,
        crashes.sum(),
        commands.sum());
    return failures.isEmpty() ? 0 : 1;
  }
}
