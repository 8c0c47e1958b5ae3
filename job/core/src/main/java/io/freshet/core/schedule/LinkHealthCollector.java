package io.freshet.core.schedule;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.fleet.IdTable;
import io.freshet.core.message.Metrics;
import io.freshet.core.number.Score;
import io.freshet.core.policy.Policy;
import io.freshet.core.policy.SourceTable;
import io.freshet.core.rank.Shortlist;
import org.jspecify.annotations.Nullable;

/** Collects, for the metrics, the sources with the weakest links and those suspected dead. */
final class LinkHealthCollector {
  private final IdTable ids;
  private final Policy policy;
  private final long slot;
  private final int most;
  private final Shortlist weakest;
  private final Shortlist dead;
  private long deadCount;

  /** The last entries of the full lists given to {@link #mustBeat}. Rows after them are skipped. */
  private double lastP = Double.POSITIVE_INFINITY;

  private byte[] lastWeak = {};
  private byte @Nullable [] lastDead;

  /** Lists up to {@code most} weak links, and as many dead sources. */
  LinkHealthCollector(SourceTable sources, Policy policy, long slot, int most) {
    this.ids = sources.ids();
    this.policy = policy;
    this.slot = slot;
    this.most = most;
    this.weakest = Shortlist.byScoreAndId(sources, Math.min(most, ids.size()));
    this.dead = Shortlist.byScoreAndId(sources, Math.min(most, ids.size()));
  }

  /** Skips the rows that would be dropped anyway when the result is merged with {@code known}. */
  void mustBeat(Metrics.Health known) {
    if (known.links().size() == most) {
      lastP = known.links().get(most - 1).p();
      lastWeak = known.links().get(most - 1).id().getBytes(UTF_8);
    }
    if (known.suspectedDead().size() == most) {
      lastDead = known.suspectedDead().get(most - 1).getBytes(UTF_8);
    }
  }

  /** Returns whether the source is suspected dead. */
  boolean add(int row) {
    double p = policy.learnedP(row);
    if (p < lastP || (p == lastP && ids.compare(row, lastWeak) < 0)) {
      weakest.offer(row, -Score.of(p));
    }
    boolean suspected = policy.suspectsDead(row, slot);
    if (suspected && (lastDead == null || ids.compare(row, lastDead) < 0)) {
      dead.offer(row, 0);
    }
    deadCount += suspected ? 1 : 0;
    return suspected;
  }

  Metrics.Health result() {
    return new Metrics.Health(
        deadCount,
        dead.list((row, score) -> ids.id(row)),
        weakest.list((row, score) -> new Metrics.Link(ids.id(row), policy.learnedP(row))));
  }
}
