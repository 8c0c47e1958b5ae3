package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.Checkout;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import io.freshet.traces.playback.BernoulliLinks;
import io.freshet.traces.playback.LinkPlayback;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every command is the best by the index exactly as the paper prints it. */
@ExtendWith(Servers.class)
class BruteForceTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4})
  void onRandomLinks(int parallelism) {
    String file =
        "{policy: whittle, sources: [{id: a, count: 9, cost: 13x, p: 0.9}, {id: b, count: 7, cost:"
            + " x^2, p: 0.5}, {id: c, count: 4, cost: 10*log(x), p: 0.7}, {id: d, cost: 1.1^x, p:"
            + " 0.8}, {id: e, cost: x + 90*step(12), p: 0.6}]}";
    assertBruteForceChoices(
        file, new BernoulliLinks(FleetReader.read(file).sources(), 1), 3000, parallelism);
  }

  @Test
  void onARealRecording() throws IOException {
    String file =
        Files.readString(Checkout.shared("traces/orbit-a.live.fleet.json"))
            .replaceFirst("\\{", "{\"policy\": \"whittle\",");
    LinkPlayback links =
        TraceReader.read(Checkout.shared("traces/orbit-a.csv"), TraceSettings.UNSTATED, note -> {})
            .play(FleetReader.read(file).sources(), 1);

    assertThat(assertBruteForceChoices(file, links, 30_000, 2))
        .isCloseTo(2120.8064, withinPercentage(3));
  }

  /** Returns the mean cost that the job reports. */
  private static double assertBruteForceChoices(
      String file, LinkPlayback links, int slots, int parallelism) {
    List<Source> sources = links.sources();
    List<String> ids = sources.stream().map(Source::id).toList();
    Script script =
        new Script(
            file,
            slots,
            (slot, id) ->
                List.of(
                    Receipt.of(
                        Rig.CELL,
                        slot,
                        id,
                        links.poll(ids.indexOf(id), slot) != LinkPlayback.MISS)));
    try (Rig rig = new Rig()) {
      rig.parallelism = parallelism;
      rig.publishPast(script).start(file);

      Map<List<Object>, Double> known = new HashMap<>();
      long[] samples = LongStream.generate(() -> -1).limit(ids.size()).toArray();
      List<Receipt> receipts = script.only(Receipt.class);
      for (Command command : rig.commands(slots)) {
        double[] indices =
            IntStream.range(0, ids.size())
                .mapToDouble(
                    i ->
                        known.computeIfAbsent(
                            List.of(i, command.slot() - samples[i]),
                            key -> printedIndex(sources.get(i), command.slot() - samples[i])))
                .toArray();
        double highest = Arrays.stream(indices).max().orElseThrow();
        int best =
            IntStream.range(0, ids.size())
                .filter(i -> indices[i] > highest * (1 - 1e-12))
                .boxed()
                .min(Comparator.comparingLong((Integer i) -> samples[i]).thenComparing(ids::get))
                .orElseThrow();
        assertThat(command.polls())
            .as("slot %d", command.slot())
            .extracting(Command.Poll::source)
            .containsExactly(ids.get(best));
        assertThat(command.polls().get(0).index()).isCloseTo(highest, withinPercentage(1e-7));
        samples[best] =
            receipts.get((int) command.slot()).delivered() ? command.slot() : samples[best];
      }
      return rig.metricsAt(slots - 1).get("meanCost").asDouble();
    }
  }

  private static double printedIndex(Source source, long age) {
    double p = source.p();
    double ahead =
        IntStream.rangeClosed(1, 600)
            .mapToDouble(k -> source.cost().at(age + k) * Math.pow(1 - p, k - 1))
            .sum();
    return p * p * age * ahead
        - p * LongStream.rangeClosed(1, age).mapToDouble(source.cost()::at).sum();
  }
}
