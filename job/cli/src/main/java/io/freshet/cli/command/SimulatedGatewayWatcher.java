package io.freshet.cli.command;

import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.cli.play.SimulatedFleetGateway;
import io.freshet.core.message.Command;
import io.freshet.gateway.TickConflictMonitor;
import io.freshet.program.CommandLifetime;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.OptionalLong;

/** Shows the progress of a simulated gateway, and warns when the job sends no commands. */
final class SimulatedGatewayWatcher implements SimulatedFleetGateway.Watcher {
  private static final Duration FIRST_NOTICE = Duration.ofSeconds(10);

  private final CommandLifetime lifetime;
  private final PrintWriter err;
  private final Runnable showProgress;
  private Duration nextNotice = FIRST_NOTICE;

  private final TickConflictMonitor lookout;

  SimulatedGatewayWatcher(
      TickConflictMonitor lookout,
      CommandLifetime lifetime,
      PrintWriter err,
      Runnable showProgress) {
    this.lookout = lookout;
    this.lifetime = lifetime;
    this.err = err;
    this.showProgress = showProgress;
  }

  @Override
  public void onCommand(Command command, SourceStatistics scorecard, long latencyNanos) {
    nextNotice = FIRST_NOTICE;
    showProgress.run();
  }

  @Override
  public void onSilence(Duration silence) {
    if (silence.compareTo(nextNotice) > 0) {
      err.println(
          "No command for "
              + silence.toSeconds()
              + " s. Is the job running with this fleet? The rejects topic says if it refused a"
              + " tick.");
      nextNotice = nextNotice.multipliedBy(3);
    }
  }

  @Override
  public OptionalLong resumeAfter(String cell, long slot) {
    return lookout.resumeAfter(cell, slot);
  }

  @Override
  public boolean shouldStop() {
    return lifetime.isEnding();
  }
}
