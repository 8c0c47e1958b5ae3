package io.freshet.analysis.simulation;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;

/** Runs the same scheduler as the Flink job, {@link CellScheduler}, inside a simulation. */
public final class CellSchedulerAdapter implements Scheduler {
  private final String cell;
  private final CellScheduler scheduler;

  public CellSchedulerAdapter(String cell, FleetSettings settings) {
    this.cell = cell;
    this.scheduler = new CellScheduler(cell, settings);
  }

  @Override
  public void join(long slot, Source source) {
    scheduler.put(slot, source);
  }

  @Override
  public void leave(long slot, Source source) {
    scheduler.remove(slot, source.id());
  }

  @Override
  public void receive(Receipt receipt) {
    scheduler.receive(receipt);
  }

  @Override
  public Command decide(long slot) {
    return scheduler.decide(Tick.of(cell, slot, Tick.UNSAID));
  }

  @Override
  public Metrics.Health health() {
    return scheduler.health();
  }

  @Override
  public long nextBusy(long slot) {
    return scheduler.nextBusy();
  }
}
