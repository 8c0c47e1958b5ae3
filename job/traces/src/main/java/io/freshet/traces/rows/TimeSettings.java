package io.freshet.traces.rows;

import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** What the user says of a file's times. Whatever is null is left to the content. */
public record TimeSettings(
    @Nullable DateOrder dateOrder, @Nullable ZoneId zone, @Nullable EpochUnit unit) {
  public static final TimeSettings UNSTATED = new TimeSettings(null, null, null);
}
