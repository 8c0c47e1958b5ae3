package io.freshet.bench.scheduler;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Shortlist;

/** The baseline for policies other than {@code whittle}: scores every source in every slot. */
final class PolicyFullScan implements SlotDecider {
  private final SourceTable sources = new SourceTable();
  private final Policy policy;
  private final int size;
  private final Shortlist best;
  private final int budget;

  PolicyFullScan(Workload workload) {
    policy = Policies.named(workload.policy()).create(sources);
    size = workload.size();
    budget = workload.budget();
    policy.resize(size);
    for (Source source : workload.sources(Source.DEFAULT_CELL)) {
      policy.onJoin(sources.add(source, -1));
    }
    best = Shortlist.byScoreAndId(sources, budget);
  }

  @Override
  public int runSlot(long slot) {
    best.reset(budget);
    for (int row = 0; row < size; row++) {
      best.offer(row, policy.score(row, slot));
    }
    for (int place = 0; place < budget; place++) {
      int row = best.row(place);
      boolean delivered = PollOutcomes.delivers(slot, row, sources.statedP(row));
      policy.onReceipt(row, Receipt.of("", slot, "", delivered), false);
      sources.setSample(row, delivered ? slot : sources.sample(row));
    }
    return best.row(0);
  }
}
