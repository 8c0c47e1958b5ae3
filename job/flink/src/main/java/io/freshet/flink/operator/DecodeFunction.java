package io.freshet.flink.operator;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.flink.wire.EncodedArrivals;
import io.freshet.flink.wire.Fetched;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Reads messages. One that cannot be read is rejected: throwing would restart the job on it. */
public final class DecodeFunction extends ProcessFunction<Fetched, EncodedArrivals> {
  private static final long serialVersionUID = 1L;

  /** Kafka gives topics in no order. A tick goes last, as a gateway would have sent it. */
  private static final List<Topic> ORDER =
      List.of(Topic.COMMANDS, Topic.SOURCES, Topic.RECEIPTS, Topic.TICKS);

  private final FleetSettings settings;
  private transient RejectionReporter rejects;

  public DecodeFunction(FleetSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open(OpenContext context) {
    rejects = new RejectionReporter(getRuntimeContext().getMetricGroup());
  }

  @Override
  public void processElement(Fetched fetched, Context context, Collector<EncodedArrivals> out) {
    Map<String, List<ParsedMessage>> byCell = new LinkedHashMap<>();
    for (Topic topic : ORDER) {
      for (RawMessage message : fetched.messages()) {
        ParsedMessage arrival = message.topic() == topic ? decode(message, context) : null;
        if (arrival != null) {
          byCell.computeIfAbsent(arrival.input().cell(), cell -> new ArrayList<>()).add(arrival);
        }
      }
    }
    byCell.forEach((cell, arrivals) -> out.collect(EncodedArrivals.of(cell, arrivals)));
  }

  private @Nullable ParsedMessage decode(RawMessage message, Context context) {
    try {
      return ParsedMessage.decode(message, settings);
    } catch (BadInputException e) {
      context.output(
          RejectionReporter.TAG,
          rejects.count(
              new Rejection(
                  Source.DEFAULT_CELL,
                  message.origin(),
                  e.reason(),
                  Rejection.startOf(message.value()))));
      return null;
    }
  }
}
