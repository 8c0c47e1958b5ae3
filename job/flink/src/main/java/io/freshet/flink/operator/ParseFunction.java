package io.freshet.flink.operator;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Topic;
import io.freshet.core.text.BadInputException;
import io.freshet.flink.monitoring.RejectionReporter;
import io.freshet.flink.stream.CellMessageBatch;
import io.freshet.flink.stream.RawMessageBatch;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/**
 * Parses the JSON of each message, and groups the messages by cell. A bad one goes to the rejects
 * topic, since an exception would restart the job on the same message.
 */
public final class ParseFunction extends ProcessFunction<RawMessageBatch, CellMessageBatch> {
  private static final long serialVersionUID = 1L;

  /**
   * The order in which a batch's messages are passed on. Ticks go last, so that they need not wait
   * for receipts of the same batch.
   */
  private static final List<Topic> ORDER =
      List.of(Topic.COMMANDS, Topic.SOURCES, Topic.RECEIPTS, Topic.TICKS);

  private final OperatorSettings settings;
  private transient RejectionReporter rejections;

  public ParseFunction(OperatorSettings settings) {
    this.settings = settings;
  }

  @Override
  public void open(OpenContext context) {
    rejections = new RejectionReporter(getRuntimeContext().getMetricGroup(), settings.clock());
  }

  @Override
  public void processElement(
      RawMessageBatch batch, Context context, Collector<CellMessageBatch> out) {
    Map<String, List<ParsedMessage>> byCell = new LinkedHashMap<>();
    for (Topic topic : ORDER) {
      for (RawMessage message : batch.messages()) {
        ParsedMessage parsed = message.topic() == topic ? decode(message, context) : null;
        if (parsed != null) {
          byCell.computeIfAbsent(parsed.input().cell(), cell -> new ArrayList<>()).add(parsed);
        }
      }
    }
    byCell.forEach((cell, messages) -> out.collect(new CellMessageBatch(cell, messages)));
  }

  private @Nullable ParsedMessage decode(RawMessage message, Context context) {
    try {
      return ParsedMessage.decode(message, settings.fleet());
    } catch (BadInputException e) {
      context.output(
          RejectionReporter.REJECTIONS,
          rejections.report(
              new Rejection(
                  Source.DEFAULT_CELL,
                  message.origin(),
                  e.reason(),
                  Rejection.startOf(message.value()))));
      return null;
    }
  }
}
