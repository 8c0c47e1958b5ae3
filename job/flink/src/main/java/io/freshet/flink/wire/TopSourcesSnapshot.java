package io.freshet.flink.wire;

import io.freshet.core.schedule.TopSources;
import io.freshet.flink.stream.StreamTypeInfo;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;

/** Identifies the argmax window's serializer in savepoints, though its state there is empty. */
public final class TopSourcesSnapshot extends SimpleTypeSerializerSnapshot<TopSources> {
  public TopSourcesSnapshot() {
    super(StreamTypeInfo.TOP_SOURCES::serializer);
  }
}
