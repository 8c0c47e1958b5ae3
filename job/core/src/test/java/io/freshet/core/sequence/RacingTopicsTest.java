package io.freshet.core.sequence;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.Seeds;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.Policies;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/**
 * Commands and metrics depend on what the topics hold: not on races, repeats, shards or crashes.
 */
class RacingTopicsTest {
  private static final String CELL = Source.DEFAULT_CELL;

  @Property(tries = 80, seed = "4")
  void anyInterleavingGivesTheLiveResult(@ForAll(supplier = Seeds.class) long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<String> policies = PolicyNames.ALL.stream().filter(Policies::runsLive).toList();
    Fleet fleet =
        FleetReader.read(
            "{budget: %d, pollTimeout: 4, metricsEvery: 25, policy: %s, sources: [{id: a, count: %d, cost: x^2, p: 0.8}, {id: b, count: 9, cost: 5*log(x)}]}"
                .formatted(
                    1 + random.nextInt(12),
                    policies.get(random.nextInt(policies.size())),
                    random.nextBoolean() ? 5 : 400));
    Pipeline live = new Pipeline(fleet, 1);
    List<List<InputMessage>> topics = playLive(live, fleet, random);
    assertThat(live.rejects).isEmpty();
    assertThat(live.commands).hasSize(150);

    Pipeline racing = new Pipeline(fleet, 1 + random.nextInt(4));
    racing.echoes = false;
    if (random.nextBoolean()) {
      // As after a crash, the topic holds the commands of slots that are still to be decided.
      live.commands
          .subList(0, random.nextInt(150))
          .forEach(
              command ->
                  racing.commandsTopic.add(
                      new ParsedMessage(
                          EchoedCommand.of(command), new MessageOrigin("commands", 0, 0, 0), "")));
    }
    // The job reads the sources topic before the others, and then again among them.
    IntStream.range(0, topics.get(2).size())
        .forEach(at -> racing.send(topics.get(2).get(at), new MessageOrigin("topic", 0, at, 0)));
    int[] positions = new int[3];
    int longestRun = random.nextBoolean() ? 3 : 2000;
    while (IntStream.range(0, 3).anyMatch(topic -> positions[topic] < topics.get(topic).size())) {
      for (int run = random.nextInt(longestRun);
          run > 0 && !racing.commandsTopic.isEmpty();
          run--) {
        racing.readCommand();
      }
      int topic = random.nextInt(3);
      for (int run = random.nextInt(longestRun);
          run > 0 && positions[topic] < topics.get(topic).size();
          run--) {
        int at = positions[topic]++;
        int earlier = random.nextInt(at + 1);
        racing.send(topics.get(topic).get(at), new MessageOrigin("topic", 0, at, 0));
        racing.send(topics.get(topic).get(earlier), new MessageOrigin("topic", 0, earlier, 0));
        if (random.nextInt(100) == 0) {
          racing.restart(fleet);
        }
      }
    }
    while (!racing.commandsTopic.isEmpty()) {
      racing.readCommand();
    }
    assertThat(racing.graceTimeouts).isZero();
    assertThat(racing.commands).isEqualTo(live.commands);
    assertThat(racing.metrics).isEqualTo(live.metrics);
  }

  /** Returns the ticks, receipts and source changes of a run in which things go wrong. */
  private static List<List<InputMessage>> playLive(
      Pipeline job, Fleet fleet, SplittableRandom random) {
    List<List<InputMessage>> topics =
        List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Consumer<InputMessage> publish =
        input -> {
          topics.get(input instanceof Tick ? 0 : input instanceof Receipt ? 1 : 2).add(input);
          job.send(input);
        };
    Set<String> present = new HashSet<>(fleet.sources().stream().map(Source::id).toList());
    boolean successesOnly = random.nextBoolean();
    int delay = random.nextInt(3) * random.nextInt(4);
    List<Receipt> underway = new ArrayList<>();
    int published = 0;
    for (long slot = 0; slot < 150; slot++) {
      String id = "b-" + (1 + random.nextInt(12));
      if (random.nextInt(10) == 0) {
        boolean leaves = random.nextBoolean() && present.contains(id);
        publish.accept(
            leaves
                ? SourceChange.remove(slot, CELL, id)
                : SourceChange.put(slot, Source.of(id, CostReader.parse(slot + "*x"), 0.5)));
        present.add(id);
        present.removeIf(other -> leaves && other.equals(id));
        underway.removeIf(receipt -> leaves && receipt.source().equals(id));
      }
      publish.accept(Tick.of(CELL, slot, published));
      for (Command.Poll poll : job.last().polls()) {
        boolean delivered = !poll.source().endsWith("3") && random.nextInt(4) > 0;
        if (delivered || !successesOnly) {
          underway.add(
              new Receipt(
                  CELL,
                  slot + random.nextInt(delay + 1),
                  poll.source(),
                  delivered,
                  slot,
                  slot - random.nextInt(2)));
        }
      }
      long now = slot;
      List<Receipt> due = underway.stream().filter(receipt -> receipt.slot() == now).toList();
      due.forEach(publish);
      published = due.size();
    }
    return topics;
  }
}
