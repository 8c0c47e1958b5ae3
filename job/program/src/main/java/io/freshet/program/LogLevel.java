package io.freshet.program;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;

/** Flink and Kafka are quiet unless asked. */
public final class LogLevel {
  private LogLevel() {}

  public static void showAll() {
    Configurator.setRootLevel(Level.INFO);
  }
}
