package io.freshet.flink;

import static org.awaitility.Awaitility.await;

import io.freshet.core.message.Topic;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Topics that get more partitions while the job is down. */
@ExtendWith(Servers.class)
class PartitionsTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void ticksInTwoPartitionsAreDecidedInSlotOrder(boolean hasState) throws Exception {
    Script script =
        new Script("{budget: 2, sources: [{id: a, count: 9, cost: x^2}]}", 240, Script.lossy());
    try (JobLog log = new JobLog();
        Rig rig = new Rig(Map.of("isolation.level", "read_committed"));
        var earlier = rig.transactionalProducer()) {
      String savepoint = null;
      if (hasState) {
        rig.send(script.between(0, 20));
        rig.start(script.fleet, null).commands(20);
        savepoint = rig.savepoint();
      }
      // An open transaction hides the old partition's ticks, so the job reads the later ones first.
      earlier.beginTransaction();
      rig.sendWith(earlier, script.between(hasState ? 20 : 0, 130));
      rig.addPartitions(Topic.INPUTS);
      rig.send(script.between(130, 240));

      // A job with no state believes a first tick that is less than a second old.
      await().pollDelay(Duration.ofSeconds(1)).until(() -> true);

      rig.start(script.fleet, savepoint);
      log.awaitLine("Slot 130 of cell 'default' waits for the ticks before it");
      earlier.commitTransaction();

      script.assertPlayedBy(rig);
      rig.assertAllTaken(Topic.TICKS);
      rig.assertAllTaken(Topic.RECEIPTS);
    }
  }
}
