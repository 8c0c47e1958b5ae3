package io.freshet.traces.rows;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** The user's options for reading timestamps. A null option is detected from the data. */
public record TimestampOptions(
    @Nullable DateOrder dateOrder, @Nullable ZoneId zone, @Nullable EpochUnit unit) {
  public static final TimestampOptions UNSTATED = new TimestampOptions(null, null, null);
}
