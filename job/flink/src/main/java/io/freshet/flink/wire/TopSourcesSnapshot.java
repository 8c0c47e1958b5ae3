package io.freshet.flink.wire;

import io.freshet.core.schedule.TopSources;
import io.freshet.flink.stream.StreamTypeInfo;
import org.apache.flink.api.common.typeutils.SimpleTypeSerializerSnapshot;

/** Names the serializer of the argmax window's state in a savepoint, where that state is empty. */
public final class TopSourcesSnapshot extends SimpleTypeSerializerSnapshot<TopSources> {
  public TopSourcesSnapshot() {
    super(StreamTypeInfo.TOP_SOURCES::serializer);
  }
}
