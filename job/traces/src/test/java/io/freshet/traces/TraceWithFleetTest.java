package io.freshet.traces;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceWithFleetTest {
  private final List<String> notes = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"MÜLLER 7", "Mu\u0308ller 7", "Müller\u00A07", "Müller 7."})
  void idsThatLookAlikeStayApartWithAWarning(String twin) {
    Trace trace =
        ParsedTrace.of("slot,source,delivered\n0,Müller 7,1\n0,Müller 8,1\n0," + twin + ",1")
            .trace();

    assertThat(TraceWithFleet.of(trace, null, Cost.AGE, notes::add).fleet().size()).isEqualTo(3);
    assertThat(notes).singleElement().asString().contains("look alike").doesNotContain("pairs");
  }

  @Test
  void aFleetThatSharesNoIdWithTheTraceIsRefused() {
    Trace trace = ParsedTrace.of("slot,source,delivered\n0,007,1").trace();
    Fleet fleet = FleetReader.read("sources: [{id: 7}]");

    assertThatThrownBy(() -> TraceWithFleet.of(trace, fleet, Cost.AGE, notes::add))
        .hasMessageContaining("the fleet has '7' and the trace has '007'");
  }
}
