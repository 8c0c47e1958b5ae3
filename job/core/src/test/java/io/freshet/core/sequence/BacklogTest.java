package io.freshet.core.sequence;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Ticks that pile up behind one that waits. */
class BacklogTest {
  @Test
  void aBacklogThatFillsItsShareOfTheHeapIsDecidedWithoutWaitingAndNoTickIsLost() {
    Pipeline job = new Pipeline("sources: [{id: a, count: 3}]");
    job.allowance = use -> use == HeapUse.MESSAGES ? 100 * HeapFootprint.MESSAGE : 1 << 30;

    LongStream.range(0, 1000)
        .forEach(slot -> job.send(Tick.of(Source.DEFAULT_CELL, slot, slot == 0 ? 0 : 1)));

    assertThat(job.commands)
        .extracting(Command::slot)
        .isEqualTo(LongStream.range(0, 900).boxed().toList());
    assertThat(job.graceTimeouts).isEqualTo(899);
    assertThat(job.rejects).isEmpty();
  }
}
