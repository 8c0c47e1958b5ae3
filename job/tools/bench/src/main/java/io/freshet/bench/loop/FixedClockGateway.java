package io.freshet.bench.loop;

import io.freshet.bench.Workload;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.SchedulerClient;
import io.freshet.kafka.KafkaAccess;
import java.time.Duration;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * A gateway on a fixed slot clock, for one cell of a {@link Workload}. Each command is timed from
 * when its tick was due, so a stall counts in every slot that it delays.
 */
final class FixedClockGateway implements AutoCloseable {
  private static final double LOST_RECEIPTS = 0.01;
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final SplittableRandom random = new SplittableRandom(1);
  private final Workload workload;
  private final SchedulerClient link;
  private Tick next;

  FixedClockGateway(Workload workload, KafkaAccess kafka, Tick first) {
    this.workload = workload;
    this.link = new SchedulerClient(kafka);
    this.next = first;
  }

  /** Plays slots, of which the first is due at {@code start} by {@link System#nanoTime()}. */
  Latencies play(long start, Duration slotLength, int slots) {
    Latencies latencies = new Latencies();
    for (int slot = 0; slot < slots; slot++) {
      long due = start + slot * slotLength.toNanos();
      while (System.nanoTime() - due < 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      link.send(next);
      Command command = awaitCommand();
      latencies.add(System.nanoTime() - due);
      next = Tick.of(next.cell(), next.slot() + 1, answer(command));
    }
    return latencies;
  }

  private Command awaitCommand() {
    for (long giveUp = System.nanoTime() + PATIENCE.toNanos(); System.nanoTime() - giveUp < 0; ) {
      for (Command command : link.poll(Duration.ofSeconds(1))) {
        if (command.slot() == next.slot()) {
          return command;
        }
      }
    }
    throw new IllegalStateException("no command has come for slot " + next.slot());
  }

  /** Publishes the receipts that are not lost, and returns their number. */
  private int answer(Command command) {
    int sent = 0;
    for (Command.Poll poll : command.polls()) {
      boolean delivered = random.nextDouble() < workload.pOf(poll.source());
      if (random.nextDouble() >= LOST_RECEIPTS) {
        link.send(Receipt.of(command.cell(), command.slot(), poll.source(), delivered));
        sent++;
      }
    }
    return sent;
  }

  @Override
  public void close() {
    link.close();
  }
}
