package io.freshet.bench.loop;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Generates a gateway's ticks and receipts in advance, by running the scheduler in process. */
public final class BacklogGenerator {
  private final SplittableRandom random = new SplittableRandom(1);
  private final Workload workload;
  private final CellScheduler scheduler;
  private Tick next = Tick.of(Source.DEFAULT_CELL, 0, 0);

  public BacklogGenerator(Workload workload) {
    this.workload = workload;
    scheduler = new CellScheduler(next.cell(), workload.settings());
    scheduler.putAll(0, workload.sources(next.cell()));
  }

  Tick nextTick() {
    return next;
  }

  /** Passes the next slot's tick, command and receipts to {@code out}; returns the command. */
  public Command next(BiConsumer<Topic, byte[]> out) {
    out.accept(Topic.TICKS, MessageWriter.write(next));
    Command command = scheduler.decide(next);
    out.accept(Topic.COMMANDS, MessageWriter.write(command));
    for (Command.Poll poll : command.polls()) {
      boolean delivered = random.nextDouble() < workload.pOf(poll.source());
      Receipt receipt = Receipt.of(next.cell(), next.slot(), poll.source(), delivered);
      scheduler.receive(receipt);
      out.accept(Topic.RECEIPTS, MessageWriter.write(receipt));
    }
    next = Tick.of(next.cell(), next.slot() + 1, command.polls().size());
    return command;
  }

  /**
   * Publishes the ticks and receipts of the next slots, and returns the last slot's command.
   *
   * @param withCommands whether to publish the commands too, as if a job had sent them and crashed
   */
  // A failed send is detected later, when the expected last command does not come.
  @SuppressWarnings("FutureReturnValueIgnored")
  public Command publish(int slots, boolean withCommands, KafkaAccess kafka) {
    try (KafkaProducer<byte[], byte[]> producer = kafka.producer()) {
      List<ProducerRecord<byte[], byte[]>> commands = new ArrayList<>();
      BiConsumer<Topic, byte[]> out =
          (topic, message) -> {
            var record = kafka.record(topic, Source.DEFAULT_CELL, message);
            if (topic != Topic.COMMANDS) {
              producer.send(record);
            } else if (withCommands) {
              commands.add(record);
            }
          };
      for (int i = 1; i < slots; i++) {
        next(out);
      }
      Command last = next(out);
      // The job ignores a command that is older than its tick, so commands are sent last.
      producer.flush();
      commands.forEach(producer::send);
      return last;
    }
  }

  /** Reads the commands topic until exactly this command appears. */
  public static void awaitCommand(Command last, TopicReader commands) {
    byte[] expected = MessageWriter.write(last);
    rateUntil(message -> Arrays.equals(message.value(), expected), commands);
  }

  /**
   * Waits until the job has reissued {@code slots} commands that {@link #publish} had already put
   * in the topic. Returns the commands per second, by their Kafka timestamps.
   */
  static double awaitCatchUp(int slots, TopicReader commands) {
    return rateUntil(command -> command.origin().offset() == 2L * slots - 1, commands);
  }

  private static double rateUntil(Predicate<RawMessage> isLast, TopicReader commands) {
    MessageOrigin first = null;
    for (long deadlineNanos = System.nanoTime() + TimeUnit.MINUTES.toNanos(5);
        System.nanoTime() - deadlineNanos < 0; ) {
      for (RawMessage message : commands.poll(Duration.ofSeconds(1))) {
        MessageOrigin origin = message.origin();
        first = first == null ? origin : first;
        if (isLast.test(message)) {
          return (origin.offset() - first.offset())
              * 1000.0
              / Math.max(1, origin.timestamp() - first.timestamp());
        }
      }
    }
    throw new IllegalStateException("the job did not give the expected last command");
  }
}
