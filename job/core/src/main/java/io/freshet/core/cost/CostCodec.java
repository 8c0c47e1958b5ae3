package io.freshet.core.cost;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Serializes a sequence of costs, writing the text of each distinct shape only once. */
public final class CostCodec {
  private final Map<UnweightedCost, Integer> written = new HashMap<>();
  private final List<UnweightedCost> read = new ArrayList<>();

  public void write(ByteWriter out, double weight, UnweightedCost shape) {
    Integer known = written.get(shape);
    out.writeDouble(weight).writeInt(known != null ? known : written.size());
    if (known == null) {
      written.put(shape, written.size());
      out.writeString(shape.text());
    }
  }

  public Cost read(ByteReader in) {
    double weight = in.readDouble();
    int number = in.readInt();
    if (number == read.size()) {
      read.add(CostReader.shape(in.readString()));
    }
    return new Cost(weight, read.get(number));
  }
}
