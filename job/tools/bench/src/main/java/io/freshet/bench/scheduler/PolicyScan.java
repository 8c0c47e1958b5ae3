package io.freshet.bench.scheduler;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.Policies;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Shortlist;

/** The baseline for {@code adaptive}: its own rule, over its primitive arrays, for every source. */
final class PolicyScan implements SlotDecider {
  private final SourceTable sources = new SourceTable();
  private final Policy policy;
  private final int size;
  private final Shortlist best;
  private final int budget;

  PolicyScan(Workload workload) {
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
  public int play(long slot) {
    best.reset(budget);
    for (int row = 0; row < size; row++) {
      best.offer(row, policy.score(row, slot));
    }
    for (int place = 0; place < budget; place++) {
      int row = best.row(place);
      boolean delivered = RandomLinks.delivers(slot, row, sources.statedP(row));
      policy.onReceipt(row, Receipt.of("", slot, "", delivered), false);
      sources.setSample(row, delivered ? slot : sources.sample(row));
    }
    return best.row(0);
  }
}
