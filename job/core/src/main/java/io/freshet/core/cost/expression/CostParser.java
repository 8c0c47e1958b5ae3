package io.freshet.core.cost.expression;

import com.fasterxml.jackson.core.io.NumberInput;
import io.freshet.core.cost.expression.Expression.Kind;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A recursive-descent parser of cost expressions, such as {@code min(t, 600) + 5*step(90s)}. */
public final class CostParser {
  private static final String SYNTAX_HINT =
      "a cost is made of numbers, x, + - * / ^, brackets, min, max, exp, sqrt, log and step";
  private static final Pattern DECIMAL_COMMA = Pattern.compile("\\d,\\d");
  private static final int MAX_LENGTH = 4096;
  private static final int MAX_DEPTH = 32;

  private static final Pattern DURATION =
      Pattern.compile("(?<![a-z\\d.])\\d+(\\.\\d+)? *(ms|sec|min(?! *\\()|s|m|h|d)(?![a-z])");
  private static final Pattern AGE_IN_SLOTS = Pattern.compile("(?<![a-z])x(?![a-z])");
  private static final Pattern AGE_IN_SECONDS = Pattern.compile("(?<![a-z])t(?![a-z])");

  private final String text;
  private final SlotLength slotLength;
  private boolean inStep;
  private int position;
  private int depth;

  private CostParser(String text, SlotLength slotLength) {
    this.slotLength = slotLength;
    this.text =
        text.toLowerCase(Locale.ROOT)
            .replace("**", "^")
            .replace("²", "^2")
            .replace("³", "^3")
            .replace('×', '*')
            .replace('·', '*')
            .replace('−', '-')
            .replace('\u00A0', ' ');
  }

  public static Expression parse(String text, SlotLength slotLength) {
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException(
          "it is longer than " + MAX_LENGTH + " characters; use {table: [...]}");
    }
    CostParser parser = new CostParser(text, slotLength);
    Expression whole = parser.sum();
    if (parser.peek() != 0) {
      throw parser.unexpected();
    }
    return whole;
  }

  /** Whether the text has {@code t} or a duration, and so needs to know the length of a slot. */
  public static boolean usesTime(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    return AGE_IN_SECONDS.matcher(lower).find() || DURATION.matcher(lower).find();
  }

  private Expression sum() {
    Expression sum = product();
    while (peek() == '+' || peek() == '-') {
      sum = Expression.of(Kind.PLUS, sum, product());
    }
    return sum;
  }

  private Expression product() {
    Expression product = signedPower();
    while (true) {
      if (take('/')) {
        product = Expression.of(Kind.OVER, product, signedPower());
      } else if (take('*') || peek() == '(' || Character.isLetter(peek())) {
        product = Expression.of(Kind.TIMES, product, signedPower());
      } else {
        return product;
      }
    }
  }

  private Expression signedPower() {
    if (++depth > MAX_DEPTH) {
      throw new BadInputException("it is nested too deeply; use fewer brackets, or {table: [...]}");
    }
    Expression value;
    if (take('-')) {
      value = Expression.of(Kind.NEGATE, signedPower());
    } else if (take('+')) {
      value = signedPower();
    } else {
      value = atom();
      value = take('^') ? Expression.of(Kind.POWER, value, signedPower()) : value;
    }
    depth--;
    return value;
  }

  private Expression atom() {
    if (peek() == '(') {
      return bracketed();
    }
    if (isDigitAt(position) || (charAt(position) == '.' && isDigitAt(position + 1))) {
      return Expression.number(numberOrDuration());
    }
    String name = name();
    if (name.isEmpty()) {
      throw unexpected();
    }
    return switch (name) {
      case "x" -> Expression.AGE;
      case "t" ->
          Expression.of(
              Kind.TIMES,
              Expression.number(slotLength.neededFor("t, the age in seconds,").seconds()),
              Expression.AGE);
      case "e" -> Expression.number(Math.E);
      case "exp" -> Expression.of(Kind.POWER, Expression.number(Math.E), bracketed());
      case "sqrt" -> Expression.of(Kind.POWER, bracketed(), Expression.number(0.5));
      case "log", "ln" -> logarithm();
      case "log2" -> Expression.of(Kind.OVER, logarithm(), Expression.number(Math.log(2)));
      case "log10" -> Expression.of(Kind.OVER, logarithm(), Expression.number(Math.log(10)));
      case "min" -> minOrMax(Kind.MIN);
      case "max" -> minOrMax(Kind.MAX);
      case "step" -> step();
      default ->
          throw new BadInputException(
              UserText.quoted(name) + " is not known; the age is x, and " + SYNTAX_HINT);
    };
  }

  /** Converts a duration to seconds in an expression of {@code t}, and to slots otherwise. */
  private double durationValue(String duration) {
    long slots = slotLength.slotsIn(duration);
    if (inStep || !AGE_IN_SECONDS.matcher(text).find()) {
      return (double) slots;
    }
    if (AGE_IN_SLOTS.matcher(text).find()) {
      throw new BadInputException(
          "beside both x and t, "
              + UserText.quoted(duration)
              + " could be slots or seconds; use just one of the two");
    }
    return Durations.parse(duration).toNanos() / 1e9;
  }

  private Expression step() {
    inStep = true;
    SumOfTerms argument = SumOfTerms.of(bracketed());
    inStep = false;
    double age = argument == null ? Double.NaN : Math.ceil(argument.asNumber());
    if (!(age >= 0 && age <= 1e15)) {
      throw new BadInputException(
          "step takes the age at which it rises; write, for example, step(20)");
    }
    return Expression.step(Math.abs(age));
  }

  private Expression logarithm() {
    return Expression.of(Kind.LOG, peek() == 'x' || peek() == 't' ? atom() : bracketed());
  }

  private Expression minOrMax(Kind kind) {
    int start = position;
    List<Expression> operands = new ArrayList<>();
    open();
    do {
      operands.add(sum());
    } while (take(','));
    close();
    if (operands.size() < 2) {
      throw new BadInputException("min and max take two values or more, as in min(x, 100)");
    }
    // Refuse a decimal comma: min(x, 0,5) would otherwise be read as min(x, 0, 5).
    if (operands.size() > 2 && DECIMAL_COMMA.matcher(text).region(start, position).find()) {
      throw new BadInputException(
          "write numbers with a decimal point, and a space after each comma, as in min(x, 0.5)");
    }
    return new Expression(kind, 0, operands);
  }

  private Expression bracketed() {
    open();
    Expression inner = sum();
    close();
    return inner;
  }

  private void open() {
    if (!take('(')) {
      throw unexpected();
    }
  }

  private void close() {
    if (!take(')')) {
      throw peek() == 0
          ? new BadInputException(
              "a bracket is not closed; add ')'. In YAML, put a cost that has a comma in quotes")
          : unexpected();
    }
  }

  private BadInputException unexpected() {
    if (peek() == ',') {
      return new BadInputException("write numbers with a decimal point and no commas, as in 0.5");
    }
    String what =
        peek() == 0
            ? "it ends too early"
            : UserText.quoted(text.substring(position)) + " is not expected there";
    return new BadInputException(what + "; " + SYNTAX_HINT);
  }

  /** Skips white space and returns the next character, or 0 at the end of the text. */
  private char peek() {
    while (position < text.length() && text.charAt(position) <= ' ') {
      position++;
    }
    return charAt(position);
  }

  private boolean take(char expected) {
    boolean found = peek() == expected;
    position += found ? 1 : 0;
    return found;
  }

  /** Reads a number or a duration. It scans by hand, as a fleet may hold millions of costs. */
  private double numberOrDuration() {
    int start = position;
    int end = afterDigits(start);
    end = charAt(end) == '.' ? afterDigits(end + 1) : end;
    if (" smhd".indexOf(charAt(end)) >= 0) {
      Matcher duration = DURATION.matcher(text).region(start, text.length());
      if (duration.lookingAt()) {
        position = duration.end();
        return durationValue(duration.group());
      }
    }
    int exponent = end + ("+-".indexOf(charAt(end + 1)) >= 0 ? 2 : 1);
    position = charAt(end) == 'e' && isDigitAt(exponent) ? afterDigits(exponent) : end;
    double number = NumberInput.parseDouble(text.substring(start, position), true);
    if (Double.isInfinite(number)) {
      throw new BadInputException("a number in it is too large; stay below 1e308");
    }
    return number;
  }

  private String name() {
    int start = position;
    if (text.startsWith("log10", start) || text.startsWith("log2", start)) {
      position += text.startsWith("log10", start) ? 5 : 4;
    } else {
      while (charAt(position) >= 'a' && charAt(position) <= 'z') {
        position++;
      }
    }
    return text.substring(start, position);
  }

  private int afterDigits(int from) {
    int end = from;
    while (isDigitAt(end)) {
      end++;
    }
    return end;
  }

  private boolean isDigitAt(int at) {
    return charAt(at) >= '0' && charAt(at) <= '9';
  }

  private char charAt(int at) {
    return at < text.length() ? text.charAt(at) : 0;
  }
}
