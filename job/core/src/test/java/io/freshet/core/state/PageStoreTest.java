package io.freshet.core.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.freshet.core.Seeds;
import io.freshet.core.fleet.Limits;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class PageStoreTest {
  private static final int ROWS = 3 * PageStore.ROWS;

  /** A slot and a text for each row. */
  private static final class Table {
    final PageStore store = new PageStore();
    final PagedRows.Slot slots = store.rows(PageKind.SOURCES, PageKind.FAR_SOURCE_SLOTS).new Slot();
    final ObjectColumn<String> texts =
        store.objects(
            PageKind.EXTRA_FIELDS,
            "",
            (text, out) -> out.writeString(text),
            ByteReader::readString);

    List<String> rows() {
      return IntStream.range(0, ROWS).mapToObj(row -> slots.get(row) + texts.get(row)).toList();
    }

    Map<Integer, byte[]> saveInto(Map<Integer, byte[]> pages) {
      store.save(pages::put);
      pages.values().removeIf(page -> page.length == 0);
      return Map.copyOf(pages);
    }
  }

  @Property(tries = 20, seed = "1")
  void savedPagesStayAsTheyWereWhileTheTableGoesOn(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Table table = new Table();
    String[] expected = new String[ROWS];
    IntConsumer change =
        row -> {
          long slot =
              random.nextInt(4) == 0
                  ? random.nextLong(-Limits.SLOT, Limits.SLOT)
                  : random.nextInt(3);
          String text = row / PageStore.ROWS == 1 ? "alike" : "x".repeat(random.nextInt(3));
          table.slots.set(row, slot);
          table.texts.set(row, text);
          expected[row] = slot + text;
        };
    IntStream.range(0, ROWS).forEach(change);
    Map<Integer, byte[]> pages = new HashMap<>();
    for (int checkpoint = 0; checkpoint < 5; checkpoint++) {
      List<String> whenSaved = List.of(expected);
      Map<Integer, byte[]> saved = table.saveInto(pages);
      random.ints(3, 0, ROWS).forEach(change);

      Table restored = new Table();
      restored.store.load(saved, number -> true);
      assertThat(restored.rows()).isEqualTo(whenSaved);

      table.store.reclaim();
      random.ints(2, 0, ROWS).forEach(change);
      assertThat(table.rows()).containsExactly(expected);
    }
  }

  @Test
  void aReclaimedPageIsChangedInPlaceSoThatTheHeapHoldsItOnce() {
    Table table = new Table();
    table.slots.set(0, 5);
    Map<Integer, byte[]> first = table.saveInto(new HashMap<>());
    table.store.reclaim();

    table.slots.set(0, 6);

    assertThat(table.saveInto(new HashMap<>()).values().iterator().next())
        .isSameAs(first.values().iterator().next());
  }

  @Test
  void aFieldThatIsAddedToStoredRowsIsRefused() {
    Table table = new Table();
    table.slots.set(0, 5);
    PageStore wider = new PageStore();
    assertThat(wider.rows(PageKind.SOURCES).new Int64().get(0)).isZero();

    assertThatIllegalStateException()
        .isThrownBy(() -> wider.load(table.saveInto(new HashMap<>()), number -> true))
        .withMessageContaining("rows of 4 bytes");
  }
}
