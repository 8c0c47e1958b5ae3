package io.freshet.core.sequence;

import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import it.unimi.dsi.fastutil.objects.Object2ObjectLinkedOpenHashMap;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The different receipts of one slot. Once they are applied they are only kept to tell repeats,
 * which are rare, and so they are packed: that spares the heap, its collector and each checkpoint.
 */
final class SlotReceipts {
  /** Receipts of one slot that agree in this are the same. */
  private record Key(String source, long polled) {}

  private final String cell;
  private Map<Key, Receipt> receipts = new Object2ObjectLinkedOpenHashMap<>(1);
  private byte @Nullable [] packed;
  private int size;

  /** When the last came, by the job's clock. */
  long lastArrivalMillis;

  SlotReceipts(String cell) {
    this.cell = cell;
  }

  int size() {
    return size;
  }

  /** Returns whether it is new. */
  boolean add(Receipt receipt) {
    unpack();
    put(receipt);
    boolean isNew = receipts.size() > size;
    size = receipts.size();
    return isNew;
  }

  /** In the order in which they came. */
  Collection<Receipt> all() {
    unpack();
    return receipts.values();
  }

  void pack() {
    packed = encoded();
    receipts = Map.of();
  }

  /** Each receipt as it writes itself. */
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
