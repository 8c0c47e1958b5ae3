package io.freshet.core.modbus;

import io.freshet.core.text.UserText;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** One Modbus request for {@code count} addresses from {@code from}, and the values among them. */
public record ReadRequest(RegisterTable table, int from, int count, List<RegisterValue> values)
    implements Serializable {

  /**
   * Covers the values with as few requests as possible.
   *
   * @param maxRead the most registers in one request. Sixteen bits count as one register.
   * @param maxGap the most addresses in a row that may be read although no value needs them
   */
  static List<ReadRequest> plan(List<RegisterValue> values, int maxRead, int maxGap) {
    List<ReadRequest> requests = new ArrayList<>();
    for (RegisterTable table : RegisterTable.values()) {
      List<RegisterValue> left =
          values.stream()
              .filter(value -> value.table() == table)
              .sorted(Comparator.comparingInt(RegisterValue::firstAddress))
              .collect(Collectors.toCollection(ArrayList::new));
      BitSet needed = new BitSet();
      left.forEach(value -> needed.set(value.firstAddress(), value.endAddress()));
      while (!left.isEmpty()) {
        int from = left.get(0).firstAddress();
        int most = table.holdsBits() ? Short.SIZE * maxRead : maxRead;
        int limit = Math.min(from + most, firstWideGap(needed, from, maxGap));
        List<RegisterValue> taken =
            left.stream().filter(value -> value.endAddress() <= limit).toList();
        left.removeIf(value -> value.endAddress() <= limit);
        int end = taken.stream().mapToInt(RegisterValue::endAddress).max().orElseThrow();
        requests.add(new ReadRequest(table, from, end - from, taken));
      }
    }
    return List.copyOf(requests);
  }

  private static int firstWideGap(BitSet needed, int from, int maxGap) {
    int gap = needed.nextClearBit(from);
    for (int next = needed.nextSetBit(gap);
        next >= 0 && next - gap <= maxGap;
        next = needed.nextSetBit(gap)) {
      gap = needed.nextClearBit(next);
    }
    return gap;
  }

  /** How many bytes of data a complete answer has. */
  public int answerBytes() {
    return table.holdsBits() ? (count + Byte.SIZE - 1) / Byte.SIZE : 2 * count;
  }

  /** For messages, as in {@code 'volts', 'amps' (input 0 to 3)}. */
  public String describe() {
    String names =
        values.stream()
            .limit(4)
            .map(value -> UserText.quoted(value.name()))
            .collect(Collectors.joining(", "));
    return "%s%s (%s %s)"
        .formatted(
            names,
            values.size() > 4 ? " and " + (values.size() - 4) + " more" : "",
            table,
            count == 1 ? from : from + " to " + (from + count - 1));
  }
}
