package io.freshet.core.fleet;

import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostCodec;
import io.freshet.core.cost.CostReader;
import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One entry of a fleet file: a single source, or with a {@code count} the sources {@code id-1} to
 * {@code id-count}. The numbered sources are created only on demand.
 *
 * @param count how many numbered sources, or {@link #SINGLE}
 */
public record SourceGroup(Source template, int count) {
  public static final int SINGLE = 0;

  public static final List<String> KEYS =
      List.of(
          "id",
          "cost",
          "p",
          "count",
          "cell",
          "size",
          "missSize",
          "minInterval",
          "push",
          "device",
          "address",
          "params");

  /** Reads and checks the fields of a source, in a fleet file or a message. */
  public static SourceGroup read(ObjectFields fields, FleetSettings settings) {
    SlotLength slotLength = settings.slotLength();
    SourceGroup named = readName(fields);
    Cost cost = Cost.AGE;
    try {
      cost = fields.has("cost") ? CostReader.read(fields.get("cost"), slotLength) : cost;
    } catch (BadInputException e) {
      throw e.at("cost");
    }
    double p = fields.has("p") ? checkP(fields.get("p"), cost) : Source.UNSTATED;
    PollRules rules = PollRules.read(fields, slotLength);
    checkSpacedRetries(cost, p, rules);
    String id = named.template.id();
    DeviceEndpoint endpoint =
        DeviceEndpoint.read(
            nameIn(fields, "device"),
            nameIn(fields, "address"),
            fields,
            named.size(),
            settings.devices());
    endpoint.check(id, rules.push(), settings.devices());
    return new SourceGroup(
        new Source(
            named.template.cell(),
            id,
            cost,
            p,
            rules,
            endpoint,
            TimeBasedFields.read(fields, slotLength)),
        named.count);
  }

  private static String nameIn(ObjectFields fields, String key) {
    return fields.has(key) ? Limits.checkId(key, fields.text(key)) : "";
  }

  /** Reads only {@code id}, {@code count} and {@code cell}, which identify the sources. */
  public static SourceGroup readName(ObjectFields fields) {
    String id = Limits.checkId("id", fields.text("id"));
    int count = (int) fields.wholeNumber("count", 1, Limits.SOURCES, SINGLE);
    if (count != SINGLE) {
      Limits.checkId("id", id + "-" + count);
    }
    return new SourceGroup(new Source(readCell(fields), id, Cost.AGE, Source.UNSTATED), count);
  }

  public static String readCell(ObjectFields fields) {
    return fields.has("cell") ? Limits.checkId("cell", fields.text("cell")) : Source.DEFAULT_CELL;
  }

  private static double checkP(Node node, Cost cost) {
    double p =
        node instanceof Node.Scalar scalar && scalar.text().strip().endsWith("%")
            ? percent(scalar)
            : node.number("p");
    if (p <= 0 || p > 1) {
      throw new BadInputException(
          "p is the delivery probability, so it must be above 0 and at most 1, not "
              + node.describe()
              + "; write 90% as 0.9 or with its sign, or leave p out");
    }
    if (p < 1e-12) {
      throw new BadInputException(
          "p is too small to compute with: " + node.describe() + "; use at least 1e-12");
    }
    if (p < 1 && Double.isInfinite(cost.growth())) {
      throw new BadInputException(
          "the cost grows faster than any exponential, so with p below 1 its mean is unbounded"
              + " under any schedule; cap it with min");
    }
    if (!cost.shape().isBoundedAt(p)) {
      throw new BadInputException(
          "with p "
              + p
              + " the cost outgrows the retries, so its mean is unbounded under any schedule; p"
              + " must exceed "
              + roundedUp(cost.shape().leastP())
              + ", or the cost must grow more slowly");
    }
    return p;
  }

  /** Shifts the decimal point instead of dividing, so that 57% gives the same double as 0.57. */
  private static double percent(Node.Scalar written) {
    Node.Scalar number =
        new Node.Scalar(written.text().strip().replaceFirst("\\h*%$", ""), written.line());
    return BigDecimal.valueOf(number.number("p")).movePointLeft(2).doubleValue();
  }

  private static void checkSpacedRetries(Cost cost, double p, PollRules rules) {
    boolean retries = p != Source.UNSTATED && p < 1 && !rules.push() && rules.minInterval() > 1;
    if (retries && (1 - p) * Math.pow(cost.growth(), rules.minInterval()) >= 1) {
      throw new BadInputException(
          "with p %s and minInterval %d the cost outgrows the retries, so its mean is unbounded under any schedule; shorten minInterval, or let the cost grow more slowly"
              .formatted(p, rules.minInterval()));
    }
  }

  /** Rounds up to three digits, or to as many more as it takes to stay below 1. */
  private static String roundedUp(double leastP) {
    int digits = (int) Math.min(15, Math.max(3, Math.ceil(-Math.log10(1 - leastP)) + 1));
    return new BigDecimal(leastP, new MathContext(15))
        .round(new MathContext(digits, RoundingMode.CEILING))
        .stripTrailingZeros()
        .toPlainString();
  }

  public int size() {
    return Math.max(1, count);
  }

  public Stream<Source> sources() {
    return IntStream.range(0, size()).mapToObj(this::source);
  }

  /** The source of this id, if it is one of the group. */
  public Optional<Source> find(String id) {
    if (count == SINGLE) {
      return Optional.of(template).filter(source -> source.id().equals(id));
    }
    int number = numberIn(id);
    return number > 0 && number <= count && id.equals(template.id() + "-" + number)
        ? Optional.of(source(number - 1))
        : Optional.empty();
  }

  /** The number after an id's last dash, or 0 if a {@code count} could not have produced it. */
  public static int numberIn(String id) {
    int dash = id.lastIndexOf('-');
    int digits = id.length() - dash - 1;
    boolean isNumber = dash > 0 && digits >= 1 && digits <= 8 && id.charAt(dash + 1) != '0';
    for (int at = dash + 1; isNumber && at < id.length(); at++) {
      isNumber = id.charAt(at) >= '0' && id.charAt(at) <= '9';
    }
    return isNumber ? Integer.parseInt(id, dash + 1, id.length(), 10) : 0;
  }

  /** The group's source at this position, counted from 0. */
  public Source source(int place) {
    return count == SINGLE ? template : template.numbered(place + 1);
  }

  public void write(ByteWriter out, CostCodec costs) {
    template.write(out, costs);
    out.writeInt(count);
  }

  public static SourceGroup read(ByteReader in, CostCodec costs) {
    return new SourceGroup(Source.read(in, costs), in.readInt());
  }
}
