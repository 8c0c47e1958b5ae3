package io.freshet.flink.operator;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Topic;
import io.freshet.flink.wire.Outgoing;
import java.util.Locale;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.OutputTag;
import org.slf4j.LoggerFactory;

/** Counts and logs an operator's rejects on their way to the rejects topic. */
public final class RejectionReporter {
  public static final OutputTag<Outgoing> TAG =
      new OutputTag<>("rejects", TypeInformation.of(Outgoing.class));

  private final Counter count;
  private final ThrottledLog log =
      new ThrottledLog(LoggerFactory.getLogger(RejectionReporter.class));

  RejectionReporter(MetricGroup metrics) {
    this.count = metrics.addGroup(CellGauges.GROUP).counter("rejects");
  }

  Outgoing count(Rejection reject) {
    count.inc();
    MessageOrigin origin = reject.origin();
    log.warn(
        () ->
            String.format(
                Locale.ROOT,
                "Rejected %s, partition %d, offset %d: %s",
                origin.topic(),
                origin.partition(),
                origin.offset(),
                reject.reason()));
    return new Outgoing(
        Topic.REJECTS, reject.cell(), MessageWriter.write(reject), origin.timestamp());
  }
}
