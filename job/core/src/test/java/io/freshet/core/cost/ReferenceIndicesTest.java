package io.freshet.core.cost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.core.index.WhittleIndex;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.SlotLength;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

/** Checks costs and indices against values that a separate implementation computed to 60 digits. */
class ReferenceIndicesTest {
  @Test
  void meetsEveryValueToNineDigits() throws IOException {
    JsonNode cases;
    try (InputStream file = getClass().getResourceAsStream("/reference-indices.json")) {
      cases = new ObjectMapper().readTree(file);
    }
    assertThat(cases).isNotEmpty();
    for (JsonNode known : cases) {
      Cost cost =
          CostReader.read(DocumentParser.json(known.get("cost").toString()), SlotLength.UNSTATED);
      double p = known.get("p").asDouble();
      for (int i = 0; i < known.get("ages").size(); i++) {
        long age = known.get("ages").get(i).asLong();
        assertClose(cost.at(age), known.get("f").get(i).asDouble(), cost + " at " + age);
        assertClose(
            WhittleIndex.of(cost, age, p),
            known.get("index").get(i).asDouble(),
            cost + ", p " + p + " at " + age);
      }
    }
  }

  private static void assertClose(double actual, double expected, String what) {
    assertThat(actual).as(what).isCloseTo(expected, within(expected == 0 ? 1e-9 : 1e-9 * expected));
  }
}
