package io.freshet.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.cli.Cli;
import io.freshet.core.message.Tick;
import io.freshet.flink.Rig;
import io.freshet.flink.Servers;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** {@code record} on real topics. */
@ExtendWith(Servers.class)
class RecordTest {
  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsNamedAndAnotherFileCanBeWrittenAfterwards(@TempDir Path folder) {
    try (Rig rig = new Rig()) {
      rig.send(LongStream.range(0, 5000).mapToObj(slot -> Tick.of(Rig.CELL, slot, 0)).toList());

      Cli full = record(rig, Path.of("/dev/full"));
      assertThat(full.status()).isEqualTo(2);
      assertThat(full.err()).contains("cannot write '/dev/full'");

      Path file = folder.resolve("run.jsonl");
      assertThat(record(rig, file).status()).isZero();
      assertThat(file).content(UTF_8).contains("\"slot\":4999");
      assertThat(folder.toFile().list()).containsExactly("run.jsonl");
    }
  }

  private static Cli record(Rig rig, Path file) {
    return Cli.run("record", "--kafka", rig.kafka.servers(), "--prefix", rig.kafka.prefix(), file);
  }
}
