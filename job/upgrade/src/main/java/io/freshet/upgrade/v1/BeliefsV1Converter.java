package io.freshet.upgrade.v1;

import io.freshet.core.message.Receipt;
import io.freshet.core.policy.AdaptivePolicy;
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
      return adaptiveConverter(table);
    }
    Policy policy = Policies.named(policyName).create(table);
    return switch (policyName) {
      case "round-robin" -> (in, row) -> takeLastPoll(policy, table, row, in);
      case "max-weight" -> (in, row) -> takeRecentPolls(policy, row, in);
      default -> (in, row) -> {};
    };
  }

  private static ObjIntConsumer<ByteReader> adaptiveConverter(SourceTable sources) {
    LinkBeliefsV1 old = new LinkBeliefsV1(sources);
    old.resize(sources.ids().capacity());
    AdaptivePolicy today = new AdaptivePolicy(sources);
    return (in, row) -> {
      old.read(row, in);
      today.clocks.adopt(row, (float) in.readDouble(), in.readInt(), in.readInt(), in.readInt());
      today.lastPolls.reset(row, sources.sample(row) + in.readLong(), in.readInt());
      old.handTo(today.links, row, today.clocks.hasAnswered(row));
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
