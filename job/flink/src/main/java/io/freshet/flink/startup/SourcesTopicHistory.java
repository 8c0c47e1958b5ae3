package io.freshet.flink.startup;

import io.freshet.core.message.RawMessage;
import java.io.Serializable;
import java.util.function.Consumer;

/**
 * What the sources topic holds when the job starts. It is read before any tick is decided;
 * otherwise a backlog of ticks could outrun the changes that came before them.
 */
public interface SourcesTopicHistory extends Serializable {
  void forEach(Consumer<RawMessage> reader);
}
