package io.freshet.analysis.comparison;

import io.freshet.core.text.NumberText;
import io.freshet.core.text.SlotLength;
import io.freshet.traces.Trace;
import java.util.List;

/** Says in a line what a comparison was run on. */
public final class ComparisonCaption {
  private ComparisonCaption() {}

  public static String of(Scenario scenario, List<Integer> budgets) {
    Trace trace = scenario.trace();
    SlotLength slotLength = scenario.fleet().settings().slotLength();
    int cells = scenario.fleet().cells().size();
    return (trace == null ? "simulated links" : trace.kind())
        + ", "
        + NumberText.count(scenario.fleet().size(), "source")
        + (cells > 1 ? " in " + NumberText.count(cells, "cell") : "")
        + ", "
        + NumberText.count(scenario.slots(), "slot")
        + (slotLength.isStated() ? " of " + slotLength : "")
        + (trace != null && scenario.slots() > trace.slots()
            ? " (looped after " + NumberText.count(trace.slots(), "slot") + ")"
            : "")
        + (budgets.size() == 1 ? ", budget " + budgets.get(0) : "")
        + (scenario.delay() > 0
            ? ", receipts " + NumberText.count(scenario.delay(), "slot") + " late"
            : "")
        + (scenario.runs() > 1 ? ", mean of " + NumberText.count(scenario.runs(), "run") : "");
  }
}
