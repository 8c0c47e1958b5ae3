package io.freshet.bench.loop;

import io.freshet.bench.Workload;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import io.freshet.kafka.TopicReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.apache.kafka.clients.producer.KafkaProducer;

/**
 * The latency baseline: one thread that consumes the same ticks and receipts as the job, and
 * answers each tick with a command of the same size, without computing any index.
 */
final class EchoScheduler implements AutoCloseable {
  private final Thread thread;
  private volatile boolean stopped;

  EchoScheduler(Workload workload, KafkaAccess kafka) {
    TopicReader inputs = new TopicReader(kafka, Topic.INPUTS);
    thread =
        new Thread(
            () -> {
              try (inputs;
                  KafkaProducer<byte[], byte[]> producer = kafka.producer()) {
                answer(inputs, workload, command -> send(producer, kafka, command));
              }
            },
            "echo");
    thread.start();
  }

  /** Answers a tick once all its receipts have come. Receipts are counted but not parsed. */
  private void answer(TopicReader inputs, Workload workload, Consumer<Command> out) {
    Tick tick = null;
    long receipts = 0;
    long turn = 0;
    while (!stopped) {
      for (RawMessage message : inputs.poll(Duration.ofMillis(200))) {
        tick = message.topic() == Topic.TICKS ? MessageReader.tick(message.value()) : tick;
        receipts += message.topic() == Topic.RECEIPTS ? 1 : 0;
      }
      if (tick != null && receipts == tick.receipts()) {
        List<Command.Poll> polls = new ArrayList<>(workload.budget());
        for (; polls.size() < workload.budget(); turn++) {
          String id = Workload.idOf((int) (turn % workload.size()));
          polls.add(new Command.Poll(id, workload.size() / workload.budget(), turn / 7.0));
        }
        out.accept(new Command(tick.cell(), tick.slot(), polls));
        tick = null;
        receipts = 0;
      }
    }
  }

  // A failed send is detected by the gateway, which times out waiting for the command.
  @SuppressWarnings("FutureReturnValueIgnored")
  private static void send(
      KafkaProducer<byte[], byte[]> producer, KafkaAccess kafka, Command command) {
    producer.send(kafka.record(Topic.COMMANDS, command.cell(), MessageWriter.write(command)));
  }

  @Override
  public void close() {
    stopped = true;
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
