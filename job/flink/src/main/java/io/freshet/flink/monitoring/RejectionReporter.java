package io.freshet.flink.monitoring;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.Rejection;
import java.time.Clock;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.apache.flink.util.OutputTag;
import org.slf4j.LoggerFactory;

/** Counts and logs the messages that an operator rejects, before they go to the rejects topic. */
public final class RejectionReporter {
  public static final OutputTag<Rejection> REJECTIONS =
      new OutputTag<>("rejects", TypeInformation.of(Rejection.class));

  private final Counter count;
  private final ThrottledLog log;

  public RejectionReporter(MetricGroup metrics, Clock clock) {
    this.log = new ThrottledLog(LoggerFactory.getLogger(RejectionReporter.class), clock);
    this.count = metrics.addGroup(CellGauges.GROUP).counter("rejects");
  }

  public Rejection report(Rejection rejection) {
    count.inc();
    MessageOrigin origin = rejection.origin();
    log.warn(
        () ->
            "Rejected %s, partition %s, offset %s: %s"
                .formatted(
                    origin.topic(), origin.partition(), origin.offset(), rejection.reason()));
    return rejection;
  }
}
