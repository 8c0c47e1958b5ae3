package io.freshet.bench.scheduler;

import io.freshet.bench.Workload;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.Policies;
import io.freshet.core.rank.Shortlist;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.core.schedule.RankedSources;
import java.util.List;

/** One of the schedulers that the benchmarks compare. */
interface SlotDecider {
  /** Decides a slot and applies the outcomes. The result only prevents dead-code elimination. */
  int runSlot(long slot);

  /** The baseline, which scores every source in every slot under the workload's policy. */
  static SlotDecider scan(Workload workload) {
    return workload.policy().equals("whittle") && workload.cost().equals(Workload.LINEAR)
        ? new WhittleFullScan(workload)
        : new PolicyFullScan(workload);
  }

  /** Only Freshet's ranking, doing what a scan does: pick the top sources, apply the outcomes. */
  static SlotDecider ranking(Workload workload) {
    RankedSources ranked =
        new RankedSources(workload.settings(), Policies.named(workload.policy()));
    workload.sources(Source.DEFAULT_CELL).forEach(source -> ranked.join(source, 0));
    int budget = workload.budget();
    return slot -> {
      Shortlist best = ranked.best(slot, budget);
      for (int place = 0; place < budget; place++) {
        int row = best.row(place);
        boolean delivered = PollOutcomes.delivers(slot, row, ranked.sources().statedP(row));
        ranked.receive(row, Receipt.of("", slot, "", delivered), false);
      }
      int first = best.row(0);
      ranked.prepare(slot + 1, row -> {});
      return first;
    };
  }

  /** The whole scheduler, which also handles ids, polls in flight, costs and metrics. */
  static SlotDecider whole(Fleet fleet) {
    CellScheduler scheduler = new CellScheduler(Source.DEFAULT_CELL, fleet.settings());
    List<Source> sources = fleet.sources();
    sources.forEach(source -> scheduler.put(0, source));
    double[] p = sources.stream().mapToDouble(Source::p).toArray();
    return slot -> {
      List<Command.Poll> polls =
          scheduler.decide(Tick.of(Source.DEFAULT_CELL, slot, Tick.UNSAID)).polls();
      for (Command.Poll poll : polls) {
        String id = poll.source();
        int number = Integer.parseInt(id, id.indexOf('-') + 1, id.length(), 10);
        boolean delivered = PollOutcomes.delivers(slot, number, p[number]);
        scheduler.receive(Receipt.of(Source.DEFAULT_CELL, slot, id, delivered));
      }
      return polls.size();
    };
  }
}
