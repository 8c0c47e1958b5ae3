package io.freshet.gateway.clock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.message.MessageReader;
import org.junit.jupiter.api.Test;

/** Source messages that a gateway has no room for, and the job may have. */
class DeviceLimitTest {
  private final TestCell cell = new TestCell("sources: [a]").begin();

  @Test
  void aSkippedSourceIsPolledOnCommandAsItsOwnKind() {
    assertThatThrownBy(() -> expect("{'id': 'm', 'count': 9000000, 'device': 'tasmota'}"))
        .hasMessageContaining("only on command");

    cell.command(10, "m-8999999");

    assertThat(cell.sent).extracting(TestCell.Poll::topic).containsExactly("cmnd/m-8999999/STATUS");
  }

  @Test
  void aRemovalGivesBackTheRoomOfAChangeForAMistypedSlot() {
    expect("{'id': 'z', 'count': 3000, 'slot': 1797823582000}");
    assertThatThrownBy(() -> expect("{'id': 'y', 'count': 3000}"))
        .hasMessageContaining("has room for");

    expect("{'id': 'z', 'count': 3000, 'removed': true}");
    cell.passSlots(1);
    expect("{'id': 'y', 'count': 3000}");
    cell.passSlots(1);

    assertThat(cell.devices.all()).hasSize(3001);
  }

  private void expect(String json) {
    cell.devices.onSourceChange(
        MessageReader.sourceChange(json.replace('\'', '"').getBytes(UTF_8), cell.settings));
  }
}
