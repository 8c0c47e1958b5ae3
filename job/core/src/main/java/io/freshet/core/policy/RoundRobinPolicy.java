package io.freshet.core.policy;

import io.freshet.core.message.Receipt;
import io.freshet.core.number.Score;
import io.freshet.core.state.PageKind;
import io.freshet.core.state.PagedRows;

/** Polls the source whose last poll is the oldest, whether or not that poll delivered. */
final class RoundRobinPolicy implements Policy {
  private final SourceTable sources;
  private final PagedRows.Slot lastPolled;

  RoundRobinPolicy(SourceTable sources) {
    this.sources = sources;
    this.lastPolled = sources.store().rows(PageKind.BELIEFS, PageKind.FAR_BELIEF_SLOTS).new Slot();
  }

  @Override
  public long score(int row, long slot) {
    return Score.of((double) (slot - lastPolled.get(row)));
  }

  @Override
  public boolean breaksTiesByAge() {
    return false;
  }

  @Override
  public boolean weighsCost() {
    return false;
  }

  @Override
  public void onJoin(int row) {
    lastPolled.set(row, sources.sample(row));
  }

  @Override
  public void onReceipt(int row, Receipt receipt, boolean late) {
    onTimeout(row, receipt.polled());
  }

  @Override
  public void onTimeout(int row, long polled) {
    lastPolled.raise(row, polled);
  }
}
