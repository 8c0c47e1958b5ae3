package io.freshet.flink.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Topic;
import io.freshet.kafka.KafkaAccess;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.flink.api.common.serialization.DeserializationSchema;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.metrics.Counter;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Wraps each Kafka record without parsing its JSON. It gives a command the timestamp of its tick,
 * and warns if another job is writing commands too.
 */
final class RawMessageDeserializer implements KafkaRecordDeserializationSchema<RawMessage> {
  /**
   * The Kafka header in which a command carries its tick's timestamp. The command's own timestamp
   * may come from a different clock, and so cannot show which tick it answers.
   */
  static final String TICK_TIME = "tick-time";

  /** The Kafka header with the random id of the job submission that wrote a command. */
  static final String RUN = "run";

  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(RawMessageDeserializer.class);

  private final String commandsTopic;
  private final byte[] run;
  private transient BitSet partitionsWithOwn;
  private transient Counter foreign;

  RawMessageDeserializer(KafkaAccess kafka, String run) {
    this.commandsTopic = kafka.name(Topic.COMMANDS);
    this.run = run.getBytes(UTF_8);
  }

  @Override
  public void open(DeserializationSchema.InitializationContext context) {
    partitionsWithOwn = new BitSet();
    foreign = context.getMetricGroup().addGroup("freshet").counter("foreignCommands");
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<RawMessage> out) {
    long time = record.timestamp();
    if (record.topic().equals(commandsTopic)) {
      checkWriter(record);
      time = tickTimeOf(record);
    }
    out.collect(
        new RawMessage(
            new MessageOrigin(record.topic(), record.partition(), record.offset(), time),
            record.value()));
  }

  /** Logs an error if another job's command follows one of this job's in the same partition. */
  private void checkWriter(ConsumerRecord<byte[], byte[]> command) {
    Header header = command.headers().lastHeader(RUN);
    if (header != null && Arrays.equals(header.value(), run)) {
      partitionsWithOwn.set(command.partition());
    } else if (partitionsWithOwn.get(command.partition())) {
      foreign.inc();
      if (Long.bitCount(foreign.getCount()) == 1) {
        LOG.error(
            "Another job is writing commands to {} too ({} so far), and gateways follow whichever"
                + " is first. Stop one, or give each a --prefix of its own",
            commandsTopic,
            foreign.getCount());
      }
    }
  }

  private static long tickTimeOf(ConsumerRecord<byte[], byte[]> command) {
    Header header = command.headers().lastHeader(TICK_TIME);
    try {
      return header == null || header.value() == null
          ? command.timestamp()
          : Long.parseLong(new String(header.value(), UTF_8));
    } catch (NumberFormatException notOurs) {
      return command.timestamp();
    }
  }

  @Override
  public TypeInformation<RawMessage> getProducedType() {
    return TypeInformation.of(RawMessage.class);
  }
}
