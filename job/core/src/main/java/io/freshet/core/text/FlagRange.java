package io.freshet.core.text;

/** Checks the range of a flag. */
public final class FlagRange {
  private FlagRange() {}

  public static long check(String flag, long value, long least, long most) {
    if (value < least || value > most) {
      throw new BadInputException(
          flag + " must be from " + least + " to " + most + ", not " + value);
    }
    return value;
  }
}
