package io.freshet.core.cost;

import static java.util.Objects.requireNonNull;

import io.freshet.core.cost.expression.CostParser;
import io.freshet.core.cost.expression.CostTerm;
import io.freshet.core.cost.expression.Expression;
import io.freshet.core.cost.expression.SumOfTerms;
import io.freshet.core.cost.family.LtiErrorCost;
import io.freshet.core.cost.family.MarkovErrorCost;
import io.freshet.core.cost.family.StepCost;
import io.freshet.core.cost.family.WeightedSumCost;
import io.freshet.core.cost.piecewise.PiecewiseCost;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.DocumentParser;
import io.freshet.core.text.Node;
import io.freshet.core.text.ObjectFields;
import io.freshet.core.text.SlotLength;
import io.freshet.core.text.UserText;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.WeakHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a {@link Cost} from an expression, or from the parameters of a family such as lti. */
public final class CostReader {
  private static final Map<String, Function<Node, UnweightedCost>> FAMILIES =
      new TreeMap<>(
          Map.of(
              "lti",
              LtiErrorCost::read,
              "markov",
              MarkovErrorCost::read,
              "table",
              StepCost::readTable));

  /** Interns shapes by their text, so that sources with the same shape share its lookup tables. */
  private static final Map<String, WeakReference<UnweightedCost>> SHAPES = new WeakHashMap<>();

  /** An expression with no closed form is evaluated recursively, so its size must be limited. */
  private static final int MAX_NODES_WITHOUT_CLOSED_FORM = 500;

  private CostReader() {}

  /** Parses an expression such as {@code 13x + 50*step(20)}, or a family's parameters in JSON. */
  public static Cost parse(String text) {
    return parse(text, SlotLength.UNSTATED);
  }

  /** Parses a cost that may also use durations and {@code t}, the age in seconds. */
  public static Cost parse(String text, SlotLength slotLength) {
    return isJson(text)
        ? read(DocumentParser.json(text), slotLength)
        : parseExpression(text, slotLength);
  }

  /** Whether a written cost has {@code t} or a duration in it. */
  public static boolean usesTime(String text) {
    return !isJson(text) && CostParser.usesTime(text);
  }

  private static boolean isJson(String text) {
    return text.stripLeading().startsWith("{");
  }

  /** Reads the {@code cost} field of a source. */
  public static Cost read(Node node, SlotLength slotLength) {
    if (node instanceof Node.Scalar scalar) {
      return parse(scalar.text(), slotLength);
    }
    if (!(node instanceof Node.Mapping mapping) || mapping.entries().size() != 1) {
      throw new BadInputException(
          "write an expression such as 13*x, or an object with just one of: "
              + String.join(", ", FAMILIES.keySet()));
    }
    String family = mapping.entries().keySet().iterator().next();
    Node parameters =
        ObjectFields.of(node, "cost").allowOnly(List.copyOf(FAMILIES.keySet())).get(family);
    return new Cost(1, intern(requireNonNull(FAMILIES.get(family)).apply(parameters)));
  }

  /** Returns the shape that has the given {@link UnweightedCost#text()}. */
  public static UnweightedCost shape(String text) {
    UnweightedCost known = lookUp(text);
    return known != null ? known : parse(text).shape();
  }

  private static Cost parseExpression(String text, SlotLength slotLength) {
    try {
      Expression written = CostParser.parse(text, slotLength);
      SumOfTerms sum = SumOfTerms.of(written);
      if (sum != null && sum.isSumOfCosts()) {
        return withClosedForms(sum.terms());
      }
      if (written.size() > MAX_NODES_WITHOUT_CLOSED_FORM) {
        throw new BadInputException(
            "it has no closed form, so keep it within "
                + MAX_NODES_WITHOUT_CLOSED_FORM
                + " numbers and operations, or use {table: [...]}");
      }
      Expression.Weighted cost = written.weighted();
      String shapeText = cost.shape().toString();
      UnweightedCost known = lookUp(shapeText);
      if (known == null) {
        // The shape is stored as text, so check that the text parses again, even with a weight.
        Expression shape = CostParser.parse(shapeText, SlotLength.UNSTATED);
        CostParser.parse("1.2345678901234567E-100*" + shape.asFactor(), SlotLength.UNSTATED);
        known = intern(new PiecewiseCost(shapeText, shape, cost.weight()));
      }
      return new Cost(cost.weight(), known);
    } catch (BadInputException e) {
      throw e.at(UserText.quoted(text));
    }
  }

  private static Cost withClosedForms(Map<CostTerm, Double> written) {
    if (written.isEmpty()) {
      return new Cost(1, intern(StepCost.zero()));
    }
    if (written.size() == 1) {
      Map.Entry<CostTerm, Double> only = written.entrySet().iterator().next();
      return new Cost(only.getValue(), intern(only.getKey().toShape()));
    }
    Map<CostTerm, Double> terms = new TreeMap<>(written);
    UnweightedCost[] shapes =
        terms.keySet().stream().map(term -> intern(term.toShape())).toArray(UnweightedCost[]::new);
    double[] weights = terms.values().stream().mapToDouble(Double::doubleValue).toArray();
    return new Cost(1, intern(new WeightedSumCost(weights, shapes)));
  }

  private static synchronized @Nullable UnweightedCost lookUp(String text) {
    WeakReference<UnweightedCost> known = SHAPES.get(text);
    return known == null ? null : known.get();
  }

  private static synchronized UnweightedCost intern(UnweightedCost shape) {
    UnweightedCost known = lookUp(shape.text());
    if (known != null) {
      return known;
    }
    SHAPES.put(shape.text(), new WeakReference<>(shape));
    return shape;
  }
}
