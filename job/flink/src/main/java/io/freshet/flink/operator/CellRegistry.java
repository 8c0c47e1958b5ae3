package io.freshet.flink.operator;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUsageByCell;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.sequence.Sequencer;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.monitoring.CellIdleTimeGauges;
import java.io.Closeable;
import java.time.Clock;
import java.util.stream.Stream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple3;

/**
 * The cells of one sequencer task, with the heap that each takes and how long it has been idle. The
 * list is operator state, since after a restore a cell's keyed state is read only when it is used.
 */
final class CellRegistry implements Closeable {
  private final TaskInfo task;
  private final HeapUsageByCell heap;
  private final CellIdleTimeGauges idle;

  /** Each cell's name, its sources' bytes of heap, and false if it is removed or not yet added. */
  private final ListState<Tuple3<String, Long, Boolean>> saved;

  CellRegistry(RuntimeContext job, OperatorStateStore state, Stream<String> inFile, Clock clock)
      throws Exception {
    task = job.getTaskInfo();
    heap =
        new HeapUsageByCell(job.getJobInfo().getJobId().toHexString(), HeapAllowance.WHOLE_PROCESS);
    idle = new CellIdleTimeGauges(job.getMetricGroup(), clock);
    saved =
        state.getUnionListState(
            new ListStateDescriptor<>(
                "cells", Types.TUPLE(Types.STRING, Types.LONG, Types.BOOLEAN)));
    if (!saved.get().iterator().hasNext()) {
      inFile.filter(this::isOfThisTask).forEach(cell -> idle.update(cell, true, false));
    }
    for (Tuple3<String, Long, Boolean> cell : saved.get()) {
      if (isOfThisTask(cell.f0)) {
        heap.record(cell.f0, use -> use == HeapUse.SOURCES ? cell.f1 : 0);
        idle.update(cell.f0, cell.f2, false);
      }
    }
  }

  boolean isOfThisTask(String cell) {
    return FlinkInternals.isKeyOf(task, cell);
  }

  HeapAllowance allowanceOf(String cell) {
    return heap.allowanceOf(cell);
  }

  void update(String cell, Sequencer sequencer, boolean hasDecided) {
    heap.record(cell, use -> sequencer.isVacant() ? 0 : sequencer.footprint(use));
    idle.update(cell, sequencer.exists(), hasDecided);
  }

  void save() throws Exception {
    saved.clear();
    for (String cell :
        Stream.concat(idle.cells().stream(), heap.cells().stream()).distinct().toList()) {
      saved.add(Tuple3.of(cell, heap.bytesOf(cell, HeapUse.SOURCES), idle.cells().contains(cell)));
    }
  }

  @Override
  public void close() {
    heap.close();
  }
}
