package io.freshet.bench.loop;

import io.freshet.bench.Workload;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.JobKafkaClient;
import io.freshet.kafka.KafkaAccess;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * A simulated gateway that ticks at a fixed rate, for one cell of a {@link Workload}. Latency is
 * measured from when a tick was due, so a stall counts in every slot that it delays.
 */
final class FixedClockGateway implements AutoCloseable {
  private static final double RECEIPT_LOSS_RATE = 0.01;
  private static final Duration COMMAND_TIMEOUT = Duration.ofMinutes(2);

  private final SplittableRandom random = new SplittableRandom(1);
  private final Workload workload;
  private final JobKafkaClient client;
  private Tick next;

  FixedClockGateway(Workload workload, KafkaAccess kafka, Tick first) {
    this.workload = workload;
    this.client = new JobKafkaClient(kafka);
    this.next = first;
  }

  /** Runs slots, the first of which is due when {@link System#nanoTime()} is {@code startNanos}. */
  LatencyHistogram run(long startNanos, Duration slotLength, int slots) {
    LatencyHistogram latencies = new LatencyHistogram();
    for (int slot = 0; slot < slots; slot++) {
      long dueNanos = startNanos + slot * slotLength.toNanos();
      while (System.nanoTime() - dueNanos < 0) {
        LockSupport.parkNanos(dueNanos - System.nanoTime());
      }
      client.send(next);
      Command command = awaitCommand();
      latencies.add(System.nanoTime() - dueNanos);
      next = Tick.of(next.cell(), next.slot() + 1, sendReceipts(command));
    }
    return latencies;
  }

  private Command awaitCommand() {
    long deadlineNanos = System.nanoTime() + COMMAND_TIMEOUT.toNanos();
    while (System.nanoTime() - deadlineNanos < 0) {
      for (Command command : client.poll(Duration.ofSeconds(1))) {
        if (command.slot() == next.slot()) {
          return command;
        }
      }
    }
    throw new IllegalStateException("no command has come for slot " + next.slot());
  }

  /** Publishes a receipt for each poll, but drops a few at random. Returns how many it sent. */
  private int sendReceipts(Command command) {
    int sent = 0;
    for (Command.Poll poll : command.polls()) {
      boolean delivered = random.nextDouble() < workload.pOf(poll.source());
      if (random.nextDouble() >= RECEIPT_LOSS_RATE) {
        client.send(Receipt.of(command.cell(), command.slot(), poll.source(), delivered));
        sent++;
      }
    }
    return sent;
  }

  @Override
  public void close() {
    client.close();
  }
}
