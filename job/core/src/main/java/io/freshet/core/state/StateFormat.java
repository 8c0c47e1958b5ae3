package io.freshet.core.state;

import static java.util.Objects.requireNonNull;

import io.freshet.core.text.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The version of the stored state, which every page starts with. To add a field, raise {@link
 * #VERSION} and read the field only if {@link ByteReader#version()} is that high.
 */
public final class StateFormat {
  public static final int VERSION = 3;

  /** State in an older format belongs to other Flink operators, and must be migrated first. */
  public static final int OLDEST_READABLE = 2;

  private StateFormat() {}

  public static ByteWriter newPage() {
    return new ByteWriter().writeInt(VERSION);
  }

  /** A reader for a page that the job can use as it is. */
  public static ByteReader open(byte @Nullable [] page) {
    ByteReader in = ByteReader.ofPage(requireNonNull(page, "the saved state lacks a page"));
    check(in.version());
    return in;
  }

  public static void check(int version) {
    if (version < OLDEST_READABLE) {
      throw new BadInputException(
          "the saved state has format " + version + "; convert it with 'freshet migrate OLD NEW'");
    }
    if (version > VERSION) {
      throw new BadInputException(
          "the saved state has format "
              + version
              + " and this Freshet reads up to "
              + VERSION
              + "; restore it with the release that wrote it, or a later one");
    }
  }
}
