package io.freshet.core.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.Seeds;
import io.freshet.core.state.PageStore;
import io.freshet.core.text.UserText;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class IdTableTest {
  @Property(tries = 30, seed = "1")
  void behavesLikeAMapThroughAddsAndRemovals(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    IdTable table = new IdTable(new PageStore());
    Map<String, Integer> rows = new HashMap<>();
    for (int step = 0; step < 3000; step++) {
      int number = random.nextInt(400);
      String id = "ü".repeat(number % 60) + number;
      assertThat(table.find(id)).isEqualTo(rows.getOrDefault(id, IdTable.ABSENT));
      if (rows.containsKey(id)) {
        assertThat(table.id(rows.get(id))).isEqualTo(id);
        table.remove(rows.remove(id));
      } else {
        rows.put(id, table.add(id));
      }
    }
    assertThat(table.size()).isEqualTo(rows.size());
    assertThat(table.capacity()).as("freed rows are used again").isLessThan(400);
  }

  @Test
  void ordersByCodePointNotByUtf16Unit() {
    IdTable table = new IdTable(new PageStore());
    String beyond = Character.toString(0x1F600);
    String within = Character.toString(0xFF21);
    assertThat(table.compare(table.add(within), table.add(beyond))).isNegative();
    assertThat(UserText.CODE_POINT_ORDER.compare(within, beyond)).isNegative();
  }

  @Property(tries = 10, seed = "1")
  void keepsTheOrderOfIdsWhileRowsChangeHands(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    IdTable table = new IdTable(new PageStore());
    IntStream.range(0, 40).forEach(number -> table.add("first-" + number));
    for (int step = 0; step < 10_000; step++) {
      int a = random.nextInt(table.size());
      int b = random.nextInt(table.size());
      assertThat(Integer.signum(table.compare(a, b)))
          .isEqualTo(Integer.signum(table.id(a).compareTo(table.id(b))));
      if (random.nextInt(100) == 0) {
        if (random.nextBoolean()) {
          table.remove(a);
        }
        table.add((char) random.nextInt('a', 'z') + "-" + step);
      }
    }
  }
}
