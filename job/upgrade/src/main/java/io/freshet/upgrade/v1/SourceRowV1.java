package io.freshet.upgrade.v1;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Source;
import io.freshet.core.policy.SourceBookkeeping;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One source as state format 1 stored it. Only shards stored the last three fields. */
// The array is safe here, because rows are never compared or modified.
@SuppressWarnings("ArrayRecordComponent")
record SourceRowV1(
    Source source,
    long sample,
    boolean tried,
    boolean movedToDispatcher,
    byte[] policyState,
    long runStartAge,
    double settledCost,
    long lastReceiptAge) {

  static List<SourceRowV1> readAll(ByteReader in, boolean ofShard) {
    CostCodec costs = new CostCodec();
    List<SourceRowV1> rows = new ArrayList<>();
    for (byte[] id = {}; in.hasMore(); ) {
      // Skips the old row number, since the new table assigns its own.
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

  /** Reads an id, stored as the length of the prefix shared with the previous id, then the rest. */
  static byte[] readId(ByteReader in, byte[] last) {
    int shared = in.readInt();
    byte[] rest = in.readBytes();
    byte[] id = Arrays.copyOf(last, shared + rest.length);
    System.arraycopy(rest, 0, id, shared, rest.length);
    return id;
  }

  /** Adds the source to a table, without its policy state, and returns its row number. */
  int addTo(SourceTable table, boolean wasTried) {
    int row = table.add(source, sample);
    SourceBookkeeping history = table.history();
    history.lastReceipt.set(row, sample + lastReceiptAge);
    // Format 1 did not store the slot of the last poll; that of its receipt is an upper bound.
    history.lastPoll.set(row, sample + lastReceiptAge);
    history.runStart.set(row, sample + runStartAge);
    history.settledCost.set(row, settledCost);
    history.tried.set(row, wasTried);
    return row;
  }
}
