package io.freshet.cli.command;

import io.freshet.cli.audit.TopicRecorder;
import io.freshet.kafka.KafkaOptions;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code freshet record}: saves the messages of Freshet's Kafka topics to a file. */
@Command(name = "record", description = "Save all that a run's topics hold, for 'replay'.")
public final class RecordCommand extends Subcommand implements Runnable {
  @Mixin private KafkaOptions kafka;

  @Parameters(
      paramLabel = "FILE",
      description = "The recording to write; with gzip if its name ends in .gz.")
  private Path file;

  @Override
  public void run() {
    err().println(TopicRecorder.record(kafka.access(), file));
  }
}
