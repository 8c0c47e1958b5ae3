package io.freshet.core.sequence;

import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import it.unimi.dsi.fastutil.objects.Object2ObjectLinkedOpenHashMap;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The distinct receipts of one slot. Once applied, they are kept only to detect repeats. Those are
 * rare, so the receipts are then packed into bytes, which saves heap and checkpoint time.
 */
final class SlotReceipts {
  /** Two receipts of one slot with the same key are repeats. */
  private record Key(String source, long polled) {}

  private final String cell;
  private Map<Key, Receipt> receipts = new Object2ObjectLinkedOpenHashMap<>(1);
  private byte @Nullable [] packed;
  private int size;

  /** When the last receipt came, by the job's clock. */
  long lastArrivalMillis;

  SlotReceipts(String cell) {
    this.cell = cell;
  }

  int size() {
    return size;
  }

  /** Adds a receipt, and returns false if it is a repeat. */
  boolean add(Receipt receipt) {
    unpack();
    put(receipt);
    boolean isNew = receipts.size() > size;
    size = receipts.size();
    return isNew;
  }

  /** The receipts, in the order in which they came. */
  Collection<Receipt> all() {
    unpack();
    return receipts.values();
  }

  void pack() {
    packed = encoded();
    receipts = Map.of();
  }

  /** The receipts in their stored form, one after another. */
  byte[] encoded() {
    if (packed != null) {
      return packed;
    }
    ByteWriter out = new ByteWriter();
    receipts.values().forEach(receipt -> receipt.write(out));
    return out.toBytes();
  }

  private void put(Receipt receipt) {
    receipts.putIfAbsent(new Key(receipt.source(), receipt.polled()), receipt);
  }

  private void unpack() {
    if (packed != null) {
      ByteReader in = new ByteReader(packed);
      packed = null;
      receipts = new Object2ObjectLinkedOpenHashMap<>(size);
      while (in.hasMore()) {
        put(Receipt.read(cell, in));
      }
    }
  }
}
