package io.freshet.gateway.clock;

import io.freshet.core.message.Receipt;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Sends a cell's receipts, and counts them for the next tick as the job will. */
final class Receipts {
  /** The job takes the receipts of a slot that agree in this for one. */
  private record Key(String source, long polled) {}

  private final GatewayIo wires;
  private final Map<Key, Receipt> sent = new HashMap<>();

  /** News that the job would have taken for a repeat. It goes out in the next slot. */
  private final Map<Key, Receipt> deferred = new LinkedHashMap<>();

  private long delivered;

  Receipts(GatewayIo wires) {
    this.wires = wires;
  }

  void send(Receipt receipt) {
    Key key = new Key(receipt.source(), receipt.polled());
    Receipt before = deferred.getOrDefault(key, sent.get(key));
    if (before == null) {
      sent.put(key, receipt);
      wires.send(receipt);
      delivered += receipt.delivered() ? 1 : 0;
    } else if (receipt.delivered()
        && (!before.delivered() || receipt.sampled() > before.sampled())) {
      deferred.put(key, receipt);
    }
  }

  int countOfSlot() {
    return sent.size();
  }

  /** Begins a slot, after its tick. */
  void open(long slot, Predicate<String> isMember) {
    List<Receipt> late = List.copyOf(deferred.values());
    sent.clear();
    deferred.clear();
    late.stream()
        .filter(receipt -> isMember.test(receipt.source()))
        .forEach(
            receipt ->
                send(
                    new Receipt(
                        receipt.cell(),
                        slot,
                        receipt.source(),
                        true,
                        receipt.polled(),
                        receipt.sampled())));
  }

  long delivered() {
    return delivered;
  }
}
