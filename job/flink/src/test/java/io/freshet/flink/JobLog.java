package io.freshet.flink;

import static org.awaitility.Awaitility.await;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.config.Property;

/** Collects the operators' log at debug level, which shows what a tick really had to wait for. */
final class JobLog extends AbstractAppender implements AutoCloseable {
  private static final String LOGGER = "io.freshet.flink.operator";

  final Queue<String> lines = new ConcurrentLinkedQueue<>();
  private final LoggerContext context = LoggerContext.getContext(false);

  JobLog() {
    super("job log", null, null, false, Property.EMPTY_ARRAY);
    start();
    LoggerConfig operators = new LoggerConfig(LOGGER, Level.DEBUG, false);
    operators.addAppender(this, null, null);
    context.getConfiguration().addLogger(LOGGER, operators);
    context.updateLoggers();
  }

  @Override
  public void append(LogEvent event) {
    lines.add(event.getMessage().getFormattedMessage());
  }

  void awaitLine(String part) {
    await(part)
        .atMost(Rig.TIMEOUT)
        .until(() -> lines.stream().anyMatch(line -> line.contains(part)));
  }

  @Override
  public void close() {
    context.getConfiguration().removeLogger(LOGGER);
    context.updateLoggers();
  }
}
