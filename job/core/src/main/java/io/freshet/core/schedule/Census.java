package io.freshet.core.schedule;

import io.freshet.core.message.Metrics;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import io.freshet.core.text.UserText;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** The part of a cell's metrics that comes from one or more shards. */
record Census(
    long sources,
    Tally total,
    Tally interval,
    List<Metrics.Costly> costliest,
    Metrics.Health health) {
  static final int COSTLIEST = 10;

  private static final Comparator<Metrics.Costly> BY_COST =
      Comparator.comparingDouble(Metrics.Costly::totalCost)
          .reversed()
          .thenComparing(Metrics.Costly::id, UserText.CODE_POINT_ORDER);

  Census merge(Census other) {
    return new Census(
        sources + other.sources,
        total.copy().add(other.total),
        interval.copy().add(other.interval),
        Stream.concat(costliest.stream(), other.costliest.stream())
            .sorted(BY_COST)
            .limit(COSTLIEST)
            .toList(),
        HealthSurvey.merge(health, other.health));
  }

  void write(ByteWriter out) {
    total.write(out.whole(sources));
    interval.write(out);
    out.list(
            costliest,
            (source, to) -> to.text(source.id()).real(source.totalCost()).whole(source.age()))
        .whole(health.suspectedDeadCount())
        .list(health.suspectedDead(), (id, to) -> to.text(id))
        .list(health.links(), (link, to) -> to.text(link.id()).real(link.p()));
  }

  static Census read(ByteReader in) {
    return new Census(
        in.whole(),
        Tally.read(in),
        Tally.read(in),
        in.list(from -> new Metrics.Costly(from.text(), from.real(), from.whole())),
        new Metrics.Health(
            in.whole(),
            in.list(ByteReader::text),
            in.list(from -> new Metrics.Link(from.text(), from.real()))));
  }
}
