package io.freshet.core.text;

/** Checks that a command-line flag's value is within its range. */
public final class FlagRangeCheck {
  private FlagRangeCheck() {}

  public static long check(String flag, long value, long least, long most) {
    if (value < least || value > most) {
      throw new BadInputException(
          flag + " must be from " + least + " to " + most + ", not " + value);
    }
    return value;
  }
}
