package io.freshet.upgrade.v1;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Source;
import io.freshet.core.policy.SourceHistory;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A source on a page of a shard in format 1. The dispatcher's pages lack the last three columns.
 */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
record SourceRowV1(
    Source source,
    long sample,
    boolean tried,
    boolean handedOver,
    byte[] beliefs,
    long runStartAge,
    double settledCost,
    long lastReceiptAge) {

  static List<SourceRowV1> readAll(ByteReader in, boolean ofShard) {
    CostCodec costs = new CostCodec();
    List<SourceRowV1> rows = new ArrayList<>();
    for (byte[] id = {}; in.hasMore(); ) {
      // The number of its row, which need not stay.
      in.readInt();
      id = readId(in, id);
      rows.add(
          new SourceRowV1(
              Source.of(new String(id, UTF_8), costs.read(in), in.readDouble()),
              in.readLong(),
              in.readBoolean(),
              in.readBoolean(),
              in.readBytes(),
              ofShard ? in.readLong() : 0,
              ofShard ? in.readDouble() : 0,
              ofShard ? in.readLong() : 0));
    }
    return rows;
  }

  /** An id was stored as what it adds to the start of the last on its page. */
  static byte[] readId(ByteReader in, byte[] last) {
    int shared = in.readInt();
    byte[] rest = in.readBytes();
    byte[] id = Arrays.copyOf(last, shared + rest.length);
    System.arraycopy(rest, 0, id, shared, rest.length);
    return id;
  }

  /** Adds all but the beliefs to a table, and returns the row. */
  int addTo(SourceTable table, boolean wasTried) {
    int row = table.add(source, sample);
    SourceHistory history = table.history();
    history.lastReceipt.set(row, sample + lastReceiptAge);
    // Format 1 did not keep the last poll, which was no later than its receipt.
    history.lastPoll.set(row, sample + lastReceiptAge);
    history.runStart.set(row, sample + runStartAge);
    history.settledCost.set(row, settledCost);
    history.tried.set(row, wasTried);
    return row;
  }
}
