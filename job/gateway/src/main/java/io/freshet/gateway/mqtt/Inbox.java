package io.freshet.gateway.mqtt;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.RawMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings what the brokers' threads hear to the gateway's thread, in the order heard. */
final class Inbox {
  private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);

  /** A flood of answers must not keep the clocks from their turn, or fill the heap. */
  private static final int MOST_AT_ONCE = 1000;

  private final long room;

  private static final int KAFKA_ROOM = 8 << 20;

  private sealed interface Item {}

  private record FromKafka(RawMessage message) implements Item {}

  private record Failure(RuntimeException cause) implements Item {}

  static final class FromDevice implements Item {
    final String topic;
    final byte[] payload;
    final long arrivedAt;

    FromDevice(String topic, byte[] payload, long arrivedAt) {
      this.arrivedAt = arrivedAt;
      this.topic = topic;
      this.payload = payload;
    }

    long size() {
      return payload.length + 2L * topic.length() + 128;
    }
  }

  private final BlockingQueue<Item> items = new LinkedBlockingQueue<>();
  private final Semaphore kafkaRoom = new Semaphore(KAFKA_ROOM);
  private final AtomicLong answerBytes = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private volatile boolean takesAnswers;
  private boolean interrupted;

  Inbox(HeapAllowance heap) {
    room = heap.bytesFor(HeapUse.GATEWAY_INBOX);
  }

  /** Waits while many are queued: unlike a device, Kafka keeps what is not read yet. */
  void put(RawMessage message) {
    try {
      kafkaRoom.acquire(sizeOf(message));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    items.add(new FromKafka(message));
  }

  private static int sizeOf(RawMessage message) {
    return Math.min(KAFKA_ROOM, message.value().length + 200);
  }

  void offer(String topic, byte[] payload, long now) {
    FromDevice answer = new FromDevice(topic, payload, now);
    if (!takesAnswers) {
      return;
    }
    if (answerBytes.get() + answer.size() <= room) {
      answerBytes.addAndGet(answer.size());
      items.add(answer);
    } else if (Long.bitCount(dropped.incrementAndGet()) == 1) {
      LOG.warn("Answers come faster than they can be handled; {} dropped so far", dropped.get());
    }
  }

  /** Until this, answers are let go: no slot is running that they could belong to. */
  void openToAnswers() {
    takesAnswers = true;
  }

  /** Has {@link #take} throw. */
  void fail(RuntimeException cause) {
    items.add(new Failure(cause));
  }

  /** Whether the thread that takes was asked to end. */
  boolean wasInterrupted() {
    return interrupted;
  }

  /** Waits for up to the given time, and hands over what has come. */
  void take(long nanos, Consumer<RawMessage> fromKafka, Consumer<FromDevice> fromDevice) {
    List<Item> batch = new ArrayList<>();
    try {
      batch.add(items.poll(nanos, TimeUnit.NANOSECONDS));
    } catch (InterruptedException e) {
      // The flag stays clear, so that the gateway can wind down.
      interrupted = true;
    }
    items.drainTo(batch, MOST_AT_ONCE);
    for (Item item : batch) {
      if (item instanceof FromKafka heard) {
        kafkaRoom.release(sizeOf(heard.message()));
        fromKafka.accept(heard.message());
      } else if (item instanceof FromDevice answer) {
        answerBytes.addAndGet(-answer.size());
        fromDevice.accept(answer);
      } else if (item instanceof Failure failure) {
        throw failure.cause();
      }
    }
  }
}
