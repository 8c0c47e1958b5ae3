package io.freshet.gateway.clock;

import io.freshet.core.message.Receipt;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Sends a cell's receipts, and counts them without duplicates for the next tick to announce. */
final class ReceiptSender {
  /** Of two receipts in one slot with the same key, the job drops one as a duplicate. */
  private record Key(String source, long polledSlot) {}

  private final JobChannel scheduler;
  private final Predicate<String> isReportable;
  private final Map<Key, Receipt> sent = new HashMap<>();

  /** Receipts with newer data that the job would drop as duplicates. They go in the next slot. */
  private final Map<Key, Receipt> deferred = new LinkedHashMap<>();

  private long delivered;

  ReceiptSender(JobChannel scheduler, Predicate<String> isReportable) {
    this.scheduler = scheduler;
    this.isReportable = isReportable;
  }

  void send(Receipt receipt) {
    if (!isReportable.test(receipt.source())) {
      return;
    }
    Key key = new Key(receipt.source(), receipt.polled());
    Receipt before = deferred.getOrDefault(key, sent.get(key));
    if (before == null) {
      sent.put(key, receipt);
      scheduler.send(receipt);
      delivered += receipt.delivered() ? 1 : 0;
    } else if (receipt.delivered()
        && (!before.delivered() || receipt.sampled() > before.sampled())) {
      deferred.put(key, receipt);
    }
  }

  /** Starts a new count, and sends the receipts that were deferred in the slot before. */
  void beginSlot(long slot) {
    List<Receipt> waiting = List.copyOf(deferred.values());
    sent.clear();
    deferred.clear();
    for (Receipt late : waiting) {
      send(new Receipt(late.cell(), slot, late.source(), true, late.polled(), late.sampled()));
    }
  }

  int sentSinceTick() {
    return sent.size();
  }

  long deliveredInAll() {
    return delivered;
  }
}
