package io.freshet.core.schedule;

import io.freshet.core.fleet.PollLoad;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Receipt;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Tells an outage of the whole link from the misses of single devices.
 *
 * <p>The link is <b>silent</b> once far more polls have gone unanswered than a delivery usually
 * takes. From then on misses are excused, and the policy spreads its polls over the fleet. The link
 * is <b>down</b> once most of the fleet has been tried, and that excuses the earlier misses too.
 */
final class LinkOutageDetector {
  /** A silence is this many times the usual number of polls for a delivery. */
  private static final int SILENCE = 30;

  /** That usual number is an average over so many deliveries. */
  private static final int MEMORY = 32;

  /** Fewer sources than this may well be dead together. */
  private static final int FEW_SOURCES = 3;

  /** So many silent sources stand for a fleet of any size. */
  private static final int MANY_SOURCES = 256;

  private static final long NOT_YET = Long.MAX_VALUE;

  private final int pollTimeout;
  private double deliveries = 1;
  private double polls = 1;

  /**
   * Sources of a silence that was ended by one that had not been tried in it. They may well be dead
   * while the rest were not due, so until they answer they are no witnesses to the next silence.
   */
  private final Set<String> silentAlone = new LinkedHashSet<>();

  // All since the last delivery.
  private final Set<String> tried = new LinkedHashSet<>();
  private long unanswered;
  private long reportedMisses;
  private long quietSince;

  /** The slots by which there were polls enough for a silence, and sources enough for an outage. */
  private long enoughPollsAt = NOT_YET;

  private long enoughSourcesAt = NOT_YET;

  private boolean silent;
  private long excusedBefore;

  LinkOutageDetector(int pollTimeout) {
    this.pollTimeout = pollTimeout;
  }

  /** Takes in the last command and the events since, and judges the link as a tick finds it. */
  CellLinkState judge(
      long slot, EchoedCommand last, List<SourceEvent> events, PollLoad load, int budget) {
    List<String> witnesses =
        silentAlone.isEmpty()
            ? last.ids()
            : last.ids().stream().filter(id -> !silentAlone.contains(id)).toList();
    unanswered += witnesses.size();
    List<Receipt> heard = new ArrayList<>();
    for (SourceEvent event : events) {
      if (event instanceof SourceEvent.Received got && got.receipt().delivered()) {
        heard.add(got.receipt());
      } else if (event instanceof SourceEvent.Received && !silentAlone.contains(event.id())) {
        reportedMisses++;
      } else if (event instanceof SourceEvent.Removed) {
        silentAlone.remove(event.id());
      } else if (event instanceof SourceEvent.Many many && !silentAlone.isEmpty()) {
        many.events()
            .get()
            .filter(SourceEvent.Removed.class::isInstance)
            .map(SourceEvent::id)
            .forEach(silentAlone::remove);
      }
    }
    if (heard.isEmpty()) {
      witnesses.stream().limit(MANY_SOURCES - tried.size()).forEach(tried::add);
    } else {
      endSilence(heard);
    }
    boolean down = heard.isEmpty() && isDown(slot, load.sources() - silentAlone.size());
    double fleetRound = Math.max(1, (double) load.units() / Math.max(1, budget));
    CellLinkState link = new CellLinkState(fleetRound, quietSince, excusedBefore, down);
    quietSince = heard.isEmpty() ? quietSince : slot;
    return link;
  }

  private void endSilence(List<Receipt> heard) {
    if (silent) {
      // The polls that are still in flight from before this answer met the outage too.
      excusedBefore = heard.stream().mapToLong(Receipt::polled).min().orElseThrow();
      if (tried.size() < MANY_SOURCES
          && heard.stream().map(Receipt::source).noneMatch(tried::contains)) {
        tried.stream().limit(MANY_SOURCES - silentAlone.size()).forEach(silentAlone::add);
      }
    } else {
      deliveries += heard.size();
      polls += (double) unanswered;
      double kept = Math.min(1, MEMORY / deliveries);
      deliveries *= kept;
      polls *= kept;
    }
    if (!silentAlone.isEmpty()) {
      heard.forEach(receipt -> silentAlone.remove(receipt.source()));
    }
    silent = false;
    tried.clear();
    unanswered = 0;
    reportedMisses = 0;
    enoughPollsAt = NOT_YET;
    enoughSourcesAt = NOT_YET;
  }

  private boolean isDown(long slot, long sources) {
    double enough = SILENCE * Math.max(1, polls / deliveries);
    if (unanswered >= enough && tried.size() >= Math.max(2, Math.min(FEW_SOURCES, sources))) {
      enoughPollsAt = Math.min(enoughPollsAt, slot);
    }
    if (tried.size() >= Math.min(MANY_SOURCES, sources / 2 + 1)) {
      enoughSourcesAt = Math.min(enoughSourcesAt, slot);
    }
    silent |= haveMissed(enoughPollsAt, slot);
    excusedBefore = silent ? slot : excusedBefore;
    return silent && haveMissed(enoughSourcesAt, slot);
  }

  /** Whether the polls before one slot are known by another to have missed. */
  private boolean haveMissed(long before, long slot) {
    return before != NOT_YET && (reportedMisses >= unanswered || slot - before + 1 >= pollTimeout);
  }

  void write(ByteWriter out) {
    out.writeDouble(deliveries).writeDouble(polls).writeList(tried, (id, to) -> to.writeString(id));
    out.writeLong(unanswered).writeLong(reportedMisses).writeLong(quietSince);
    out.writeLong(enoughPollsAt).writeLong(enoughSourcesAt);
    out.writeBoolean(silent).writeLong(excusedBefore);
    out.writeList(silentAlone, (id, to) -> to.writeString(id));
  }

  void read(ByteReader in) {
    deliveries = in.readDouble();
    polls = in.readDouble();
    tried.addAll(in.readList(ByteReader::readString));
    unanswered = in.readLong();
    reportedMisses = in.readLong();
    quietSince = in.readLong();
    enoughPollsAt = in.readLong();
    enoughSourcesAt = in.readLong();
    silent = in.readBoolean();
    excusedBefore = in.readLong();
    silentAlone.addAll(in.readList(ByteReader::readString));
  }
}
