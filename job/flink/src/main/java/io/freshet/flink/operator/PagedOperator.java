package io.freshet.flink.operator;

import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;

/** Flink's keyed process operator, which first has its function write back changed pages. */
public final class PagedOperator<I, O> extends KeyedProcessOperator<String, I, O> {
  private static final long serialVersionUID = 1L;

  private final PagedFunction<?, I, O> function;

  public PagedOperator(PagedFunction<?, I, O> function) {
    super(function);
    this.function = function;
  }

  /** Flink calls this before it snapshots the keyed backend. */
  @Override
  public void snapshotState(StateSnapshotContext context) throws Exception {
    function.writeBack(this::setCurrentKey);
    super.snapshotState(context);
  }
}
