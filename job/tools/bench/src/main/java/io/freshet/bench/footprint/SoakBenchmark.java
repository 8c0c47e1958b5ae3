package io.freshet.bench.footprint;

import io.freshet.bench.ResultPrinter;
import io.freshet.bench.Workload;
import io.freshet.bench.loop.BacklogGenerator;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.MessageTolerance;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.embedded.EmbeddedFlink;
import io.freshet.embedded.RunningJob;
import io.freshet.flink.JobDefaults;
import io.freshet.flink.Topology;
import io.freshet.flink.operator.FleetArchive;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.wire.Fetched;
import io.freshet.program.CommandLifetime;
import io.freshet.program.TerminalTable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.api.common.functions.FlatMapFunction;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

/**
 * Ten million slots through the job's operators, with a checkpoint and a look at the heap after
 * each million. A generator stands in for Kafka, whose log would be all that such a run measures.
 */
@Command(name = "soak", description = "State and heap over 10 million slots.")
public final class SoakBenchmark implements Callable<Integer> {
  private static final Workload WORKLOAD = new Workload(10_000, 1, true, "adaptive");
  private static final long STEP = 1_000_000;
  private static final int STEPS = 10;

  /** The generator runs in this JVM, and tells how far it is. */
  private static final AtomicLong GENERATED = new AtomicLong();

  @Override
  public Integer call() throws InterruptedException {
    TerminalTable table =
        new TerminalTable(0, "slots", "state bytes", "ratio", "heap bytes", "ratio");
    Fleet fleet = WORKLOAD.fleet();
    try (CommandLifetime lifetime = new CommandLifetime()) {
      EmbeddedFlink flink =
          lifetime.own(EmbeddedFlink.start(lifetime.scratchFolder(), 1, Map.of()));
      RunningJob job =
          lifetime.own(
              flink.submit(
                  1,
                  Map.of(
                      "restart-strategy.type",
                      "none",
                      "execution.buffer-timeout.interval",
                      "10 ms"),
                  (env, scratchFile) -> {
                    env.configure(JobDefaults.toAdd(env.getConfiguration()));
                    FleetArchive.ship(fleet, scratchFile, env);
                    DataStream<Fetched> inputs =
                        env.fromSequence(0, Limits.SLOT)
                            .uid("slots")
                            .flatMap(new Generator(), TypeInformation.of(Fetched.class))
                            .uid("inputs");
                    Topology.of(
                            List.of(inputs),
                            new OperatorSettings(
                                fleet.settings(),
                                MessageTolerance.DEFAULTS,
                                2,
                                OperatorSettings.NOW),
                            reader -> {})
                        .decisions()
                        .sinkTo(new DiscardingSink<>())
                        .uid("decisions");
                  }));
      long firstState = 0;
      long firstHeap = 0;
      for (long slots = STEP; slots <= STEPS * STEP; slots += STEP) {
        while (GENERATED.get() < slots) {
          Thread.sleep(200);
          job.checkHealth();
        }
        long state = MemoryUsage.sizeOf(job.checkpoint().join());
        long heap = MemoryUsage.heap();
        firstState = slots == STEP ? state : firstState;
        firstHeap = slots == STEP ? heap : firstHeap;
        table.row(
            slots,
            state,
            ResultPrinter.ratio((double) state / firstState),
            heap,
            ResultPrinter.ratio((double) heap / firstHeap));
      }
    }
    ResultPrinter.print(
        "10,000 sources in two shards, as a multiple of the first million slots", table);
    return 0;
  }

  private static final class Generator implements FlatMapFunction<Long, Fetched> {
    private static final long serialVersionUID = 1L;

    private transient @Nullable BacklogGenerator backlog;

    @Override
    public void flatMap(Long unused, Collector<Fetched> out) {
      if (backlog == null) {
        backlog = new BacklogGenerator(WORKLOAD);
      }
      long slot = GENERATED.getAndIncrement();
      List<RawMessage> messages = new ArrayList<>();
      backlog.next(
          (topic, message) ->
              messages.add(
                  new RawMessage(new MessageOrigin(topic.suffix(), 0, slot, slot), message)));
      out.collect(new Fetched(messages));
    }
  }
}
