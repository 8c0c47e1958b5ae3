package io.freshet.analysis.comparison;

import io.freshet.analysis.process.EstimationErrorCheck;
import io.freshet.analysis.process.EstimationErrorMeters;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Simulates a scenario under several policies and budgets, in parallel. */
public final class ComparisonRunner {
  private final Scenario scenario;
  private final LongConsumer progress;
  private final PolicyRankingCost measure;
  private long slotsDone;

  /**
   * The extra details to collect from each policy's first run at the given budget.
   *
   * @param decisions receives every command; set it with only one policy, as runs are parallel
   */
  public record Details(int budget, boolean withHistory, @Nullable Consumer<Command> decisions) {
    public static final Details NONE = new Details(0, false, null);
  }

  /** {@code progress} receives the number of slots simulated so far, out of {@link #work}. */
  public ComparisonRunner(Scenario scenario, LongConsumer progress) {
    this(scenario, new PolicyRankingCost(scenario), progress);
  }

  /** Reuses the scenario's {@code measure}, which takes a pass over the whole trace to compute. */
  public ComparisonRunner(Scenario scenario, PolicyRankingCost measure, LongConsumer progress) {
    this.scenario = scenario;
    this.measure = measure;
    this.progress = progress;
  }

  /** Returns the total slots to simulate for {@code outcomes} pairs of a policy and a budget. */
  public static long work(Scenario scenario, int outcomes) {
    return (long)
        ((double) scenario.slots() * scenario.runs() * scenario.fleet().cells().size() * outcomes);
  }

  /** Throws if one of the policies cannot run the scenario at one of the budgets. */
  public static void check(Scenario scenario, List<String> policies, List<Integer> budgets) {
    for (String policy : policies) {
      for (int budget : budgets) {
        Optional<String> obstacle = ComparedPolicies.named(policy).obstacle(scenario, budget);
        if (obstacle.isPresent()) {
          throw new BadInputException(
              "the policy " + UserText.quoted(policy) + " cannot run here: " + obstacle.get());
        }
      }
    }
  }

  /** Runs every policy at every budget, skipping the combinations that cannot run. */
  public Comparison compare(List<String> policies, List<Integer> budgets, Details details) {
    List<Supplier<PolicyOutcome>> runs = new ArrayList<>();
    for (int budget : budgets) {
      OptionalDouble bound =
          scenario.trace() == null
              ? OptionalDouble.of(LowerBound.ofFleet(scenario.fleetWithBudget(budget)))
              : OptionalDouble.empty();
      for (String policy : policies) {
        if (ComparedPolicies.named(policy).obstacle(scenario, budget).isEmpty()) {
          runs.add(
              () -> run(policy, budget, bound, budget == details.budget ? details : Details.NONE));
        }
      }
    }
    return new Comparison(scenario, ParallelRuns.runAll(runs, scenario.fleet().size()), measure);
  }

  private PolicyOutcome run(String policy, int budget, OptionalDouble bound, Details details) {
    Fleet fleet = scenario.fleet();
    FleetSettings settings = fleet.settings().withPolicy(policy).withBudget(budget);
    RunChartData history =
        details.withHistory ? new RunChartData(scenario.slots(), fleet.size(), measure) : null;
    RunAverager means = new RunAverager(scenario.runs());
    LinkEstimates learned = new LinkEstimates();
    boolean independent = scenario.trace() == null;
    List<Source> simulated = independent ? scenario.sources() : List.of();
    EstimationErrorMeters monitors =
        new EstimationErrorMeters(simulated, scenario.slots(), scenario.delay(), scenario.runs());

    BitSet unbounded = new BitSet();
    int first = 0;
    for (Map.Entry<String, Fleet> cell : fleet.with(settings).cells().entrySet()) {
      List<Source> sources = cell.getValue().sources();
      LongFunction<Scheduler> schedulers =
          ComparedPolicies.named(policy).prepare(scenario, cell.getKey(), cell.getValue());
      if (independent && policy.equals("random")) {
        for (int source : UnboundedCostCheck.underRandomPolicy(cell.getValue(), scenario.delay())) {
          unbounded.set(first + source);
        }
      }
      for (int run = 0; run < scenario.runs(); run++) {
        Scheduler scheduler = schedulers.apply(scenario.seedOf(run));
        SimulatedFleet played =
            new SimulatedFleet(scenario.playback(sources, run), scenario.delay());
        Simulation.Observer processes = monitors.watch(first, sources.size(), scenario.seedOf(run));
        Consumer<Command> decisions = run == 0 ? details.decisions : null;
        CellRunRecorder watched =
            new CellRunRecorder(
                scenario.slots(),
                processes,
                decisions,
                run == 0 ? history : null,
                this::addProgress);
        means.add(run, first, watched.play(played, first, scheduler));
        if (run == 0) {
          learned.add(first, sources, scheduler.health());
        }
      }
      first += sources.size();
    }
    unbounded.stream().forEach(means::markUnbounded);
    RunResult result = new RunResult(policy, scenario.slots(), means.sources());
    List<EstimationErrorCheck> errors =
        monitors.errors().stream().filter(error -> !unbounded.get(error.source())).toList();
    TheoreticalPrediction prediction = new TheoreticalPrediction(bound, unbounded, errors);
    return new PolicyOutcome(budget, result, means.runs(), learned, history, prediction);
  }

  private synchronized void addProgress(long slots) {
    slotsDone += slots;
    progress.accept(slotsDone);
  }
}
