package io.freshet.gateway;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.RawMessage;
import io.freshet.gateway.transport.DeviceMessage;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Queues the messages of Kafka and of the devices for the gateway's thread, as they arrive. */
final class GatewayInbox {
  private static final Logger LOG = LoggerFactory.getLogger(GatewayInbox.class);

  /** Limits the messages handled in one go, so that a flood of them cannot stop the slot clocks. */
  private static final int MAX_BATCH = 1000;

  private static final int MAX_KAFKA_BYTES = 8 << 20;

  private final BlockingQueue<Runnable> deliveries = new LinkedBlockingQueue<>();
  private final Consumer<RawMessage> kafkaHandler;
  private final Semaphore freeKafkaBytes = new Semaphore(MAX_KAFKA_BYTES);
  private final AtomicLong freeDeviceBytes;
  private final AtomicLong dropped = new AtomicLong();
  private volatile @Nullable ObjLongConsumer<DeviceMessage> deviceHandler;
  private boolean interrupted;

  GatewayInbox(HeapAllowance heap, Consumer<RawMessage> kafkaHandler) {
    this.freeDeviceBytes = new AtomicLong(heap.bytesFor(HeapUse.GATEWAY_INBOX));
    this.kafkaHandler = kafkaHandler;
  }

  /** Until this is called the devices' messages are dropped, because no slot is running yet. */
  void sendDeviceMessagesTo(ObjLongConsumer<DeviceMessage> handler) {
    deviceHandler = handler;
  }

  /** Queues a Kafka message. It waits if the queue is full, since Kafka keeps what is unread. */
  void put(RawMessage message) {
    int bytes = Math.min(MAX_KAFKA_BYTES, message.value().length + 200);
    freeKafkaBytes.acquireUninterruptibly(bytes);
    deliveries.add(
        () -> {
          freeKafkaBytes.release(bytes);
          kafkaHandler.accept(message);
        });
  }

  /** Queues a device's message, or drops it if the queue is full. */
  void offer(DeviceMessage message, long arrivalNanos) {
    ObjLongConsumer<DeviceMessage> handler = deviceHandler;
    long bytes = message.payload.length + 2L * message.origin.length() + 128;
    if (handler != null && bytes <= freeDeviceBytes.get()) {
      freeDeviceBytes.addAndGet(-bytes);
      deliveries.add(
          () -> {
            freeDeviceBytes.addAndGet(bytes);
            handler.accept(message, arrivalNanos);
          });
    } else if (handler != null && Long.bitCount(dropped.incrementAndGet()) == 1) {
      LOG.warn("Answers come faster than they can be handled; {} dropped so far", dropped.get());
    }
  }

  /** Makes {@link #dispatch} throw another thread's failure on the gateway's thread. */
  void fail(RuntimeException cause) {
    deliveries.add(
        () -> {
          throw cause;
        });
  }

  /** Waits up to the given time for a message, and passes the queued ones to their handlers. */
  void dispatch(long maxWaitNanos) {
    try {
      Runnable delivery = deliveries.poll(maxWaitNanos, TimeUnit.NANOSECONDS);
      for (int count = 1; delivery != null; count++) {
        delivery.run();
        delivery = count < MAX_BATCH ? deliveries.poll() : null;
      }
    } catch (InterruptedException e) {
      // The thread's interrupt flag stays clear, so that the gateway can still close its clients.
      interrupted = true;
    }
  }

  boolean wasInterrupted() {
    return interrupted;
  }
}
