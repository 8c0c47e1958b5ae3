package io.freshet.flink.operator;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Arrival;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Reject;
import io.freshet.core.text.BadInputException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;

/** Reads messages. One that cannot be read is rejected: throwing would restart the job on it. */
public final class DecodeFunction extends ProcessFunction<RawMessage, Arrival> {
  private static final long serialVersionUID = 1L;

  private transient Rejects rejects;

  @Override
  public void open(OpenContext context) {
    rejects = new Rejects(getRuntimeContext().getMetricGroup());
  }

  @Override
  public void processElement(RawMessage message, Context context, Collector<Arrival> out) {
    Arrival arrival;
    try {
      arrival = Arrival.decode(message);
    } catch (BadInputException e) {
      context.output(
          Rejects.TAG,
          rejects.count(
              new Reject(
                  Source.DEFAULT_CELL,
                  message.origin(),
                  e.reason(),
                  Reject.startOf(message.value()))));
      return;
    }
    out.collect(arrival);
  }
}
