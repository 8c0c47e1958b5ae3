package io.freshet.gateway.status;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.message.JobStart;
import io.freshet.core.message.MessageReader;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Topic;
import java.util.HashSet;
import java.util.Set;

/**
 * The cells that the job should have: those of the fleet that it last started with, plus or minus
 * those that the sources topic has added or removed.
 */
final class ExpectedCells {
  private final JobStart.Assembler starts = new JobStart.Assembler();
  private final Set<String> names = new HashSet<>();
  private final Set<String> addedByTopic = new HashSet<>();
  private final Set<String> removed = new HashSet<>();
  private FleetSettings settings = FleetSettings.DEFAULTS;
  private boolean hasStart;

  void onMessage(RawMessage message) {
    if (message.topic() == Topic.STARTS) {
      JobStart start = starts.add(message.value());
      if (start != null) {
        hasStart = true;
        settings = start.fleet().settings();
        names.retainAll(addedByTopic);
        start.fleet().cells().keySet().stream()
            .filter(cell -> !removed.contains(cell))
            .forEach(names::add);
      }
      return;
    }
    SourceChange change = MessageReader.sourceChange(message.value(), settings);
    if (change.kind() == SourceChange.Kind.PUT) {
      names.add(change.cell());
      addedByTopic.add(change.cell());
      removed.remove(change.cell());
    } else if (change.kind() == SourceChange.Kind.REMOVE_CELL) {
      names.remove(change.cell());
      removed.add(change.cell());
    }
  }

  boolean hasStart() {
    return hasStart;
  }

  Set<String> names() {
    return names;
  }

  /** If the job's fleet is unknown, any cell may exist unless the sources topic removed it. */
  boolean mayStillExist(String cell) {
    return !hasStart() && !removed.contains(cell);
  }
}
