package io.freshet.upgrade.v1;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.state.PagedState;
import io.freshet.core.state.StateFormat;
import io.freshet.core.text.BadInputException;
import io.freshet.upgrade.CellState;
import io.freshet.upgrade.SavepointProcessor.PageOwner;
import io.freshet.upgrade.StatePage;
import org.junit.jupiter.api.Test;

class StateV1ConverterTest {
  @Test
  void aShardKeyMayNameACellWithSlashes() {
    assertThat(StateV1Converter.shardOf("12/site/hall")).isEqualTo(new PageOwner("site/hall", 12));
  }

  @Test
  void refusesAPageOfAnotherFormat() {
    CellState cell = new CellState("yard");
    cell.pagesOf(StatePage.SEQUENCER).put(PagedState.HEADER, StateFormat.newPage().toBytes());

    assertThatThrownBy(() -> StateV1Converter.convert(cell))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("has a page of format " + StateFormat.VERSION);
  }
}
