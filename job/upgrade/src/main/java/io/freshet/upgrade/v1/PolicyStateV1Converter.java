package io.freshet.upgrade.v1;

import io.freshet.core.message.Receipt;
import io.freshet.core.policy.AdaptivePolicy;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.state.ByteReader;
import java.util.function.ObjIntConsumer;

/** Converts what each policy stored per source in state format 1 to the current format. */
final class PolicyStateV1Converter {
  private PolicyStateV1Converter() {}

  /** Returns a function that converts one source's state. The table must hold all sources. */
  static ObjIntConsumer<ByteReader> converter(String policyName, SourceTable table) {
    if (policyName.equals("adaptive")) {
      return adaptiveConverter(table);
    }
    Policy policy = Policies.named(policyName).create(table);
    return switch (policyName) {
      case "round-robin" -> (in, row) -> restoreLastPoll(policy, table, row, in);
      case "max-weight" -> (in, row) -> restoreRecentPolls(policy, row, in);
      default -> (in, row) -> {};
    };
  }

  private static ObjIntConsumer<ByteReader> adaptiveConverter(SourceTable sources) {
    LinkBeliefsV1 old = new LinkBeliefsV1(sources);
    old.resize(sources.ids().capacity());
    AdaptivePolicy current = new AdaptivePolicy(sources);
    return (in, row) -> {
      old.read(row, in);
      current.clocks.adopt(row, (float) in.readDouble(), in.readInt(), in.readInt(), in.readInt());
      current.lastPolls.reset(row, sources.sample(row) + in.readLong(), in.readInt());
      old.copyTo(current.links, row, current.clocks.hasAnswered(row));
    };
  }

  /** Sets the last poll through {@code onJoin}, which copies it from the source's sample slot. */
  private static void restoreLastPoll(Policy policy, SourceTable table, int row, ByteReader in) {
    long sample = table.sample(row);
    table.setSample(row, sample + in.readLong());
    policy.onJoin(row);
    table.setSample(row, sample);
  }

  /** Replays the recent polls. Each is stored as twice its slot, plus one if it delivered. */
  private static void restoreRecentPolls(Policy policy, int row, ByteReader in) {
    for (long poll : in.readList(ByteReader::readLong)) {
      policy.onReceipt(row, Receipt.of("", poll >> 1, "", (poll & 1) == 1), false);
    }
  }
}
