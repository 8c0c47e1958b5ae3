package io.freshet.upgrade.v1;

import io.freshet.core.message.Receipt;
import io.freshet.core.policy.FirstRule;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.function.ObjIntConsumer;

/** Gives today's policies what those of format 1 stored of each source. */
final class BeliefsV1Converter {
  private BeliefsV1Converter() {}

  /** Returns what reads a row's beliefs into the store of a table that has all its sources. */
  static ObjIntConsumer<ByteReader> converter(String policyName, SourceTable table) {
    if (policyName.equals("adaptive")) {
      return FirstRule.converter(table);
    }
    Policy policy = Policies.create(policyName, table);
    return switch (policyName) {
      case "round-robin" -> (in, row) -> takeLastPoll(policy, table, row, in);
      case "max-weight" -> (in, row) -> takeRecentPolls(policy, row, in);
      default -> (in, row) -> {};
    };
  }

  /** The policy takes the sample of a source that joins for its last poll. */
  private static void takeLastPoll(Policy policy, SourceTable table, int row, ByteReader in) {
    long sample = table.sample(row);
    table.setSample(row, sample + in.readLong());
    policy.onJoin(row);
    table.setSample(row, sample);
  }

  /** Each was stored as twice its slot, plus one if it delivered. */
  private static void takeRecentPolls(Policy policy, int row, ByteReader in) {
    for (long poll : in.readList(ByteReader::readLong)) {
      policy.onReceipt(row, Receipt.of("", poll >> 1, "", (poll & 1) == 1), false);
    }
  }
}
