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
 * Distinguishes an outage of a cell's whole link from the misses of single devices.
 *
 * <p>The link is <b>silent</b> once far more polls have gone unanswered than a delivery usually
 * takes. From then on misses are <b>excused</b>, which means that they are not held against their
 * sources, and the policy spreads its polls over the fleet. The link is <b>down</b> once most of
 * the fleet has been tried too, and then the earlier misses of the silence are also excused.
 */
final class LinkOutageDetector {
  /**
   * Misses are blamed on the whole link once the unanswered polls reach this many times the number
   * that a delivery usually takes.
   */
  private static final int SILENCE_FACTOR = 30;

  /** The usual number of polls for a delivery is averaged over this many deliveries. */
  private static final int AVERAGED_DELIVERIES = 32;

  /** The link is blamed only if this many sources miss, since fewer could simply all be dead. */
  private static final int FEW_SOURCES = 3;

  /** Misses from this many sources show an outage, however large the fleet is. */
  private static final int MANY_SOURCES = 256;

  private static final long NOT_YET = Long.MAX_VALUE;

  private final int pollTimeout;
  private double deliveries = 1;
  private double polls = 1;

  /**
   * Sources whose misses were blamed on the link, although the first other source to be polled then
   * answered. They may be dead, so until they answer, their misses are no evidence of an outage.
   */
  private final Set<String> probablyDead = new LinkedHashSet<>();

  // These four fields describe the polls since the last delivery.
  private final Set<String> tried = new LinkedHashSet<>();
  private long unanswered;
  private long reportedMisses;
  private long quietSince;

  /**
   * The slots in which enough polls had missed to blame the link, and enough sources to call it
   * down.
   */
  private long enoughPollsAt = NOT_YET;

  private long enoughSourcesAt = NOT_YET;

  private boolean silent;
  private long excusedBefore;

  LinkOutageDetector(int pollTimeout) {
    this.pollTimeout = pollTimeout;
  }

  /** Records the last command and the receipts since, and returns the link's state in this slot. */
  CellLinkState judge(
      long slot, EchoedCommand last, List<SourceEvent> events, PollLoad load, int budget) {
    List<String> evidence =
        probablyDead.isEmpty()
            ? last.ids()
            : last.ids().stream().filter(id -> !probablyDead.contains(id)).toList();
    unanswered += evidence.size();
    List<Receipt> heard = new ArrayList<>();
    for (SourceEvent event : events) {
      if (event instanceof SourceEvent.Received got && got.receipt().delivered()) {
        heard.add(got.receipt());
      } else if (event instanceof SourceEvent.Received && !probablyDead.contains(event.id())) {
        reportedMisses++;
      } else if (event instanceof SourceEvent.Removed) {
        probablyDead.remove(event.id());
      } else if (event instanceof SourceEvent.Many many && !probablyDead.isEmpty()) {
        many.events()
            .get()
            .filter(SourceEvent.Removed.class::isInstance)
            .map(SourceEvent::id)
            .forEach(probablyDead::remove);
      }
    }
    if (heard.isEmpty()) {
      evidence.stream().limit(MANY_SOURCES - tried.size()).forEach(tried::add);
    } else {
      endSilence(heard);
    }
    boolean down = heard.isEmpty() && isDown(slot, load.sources() - probablyDead.size());
    double fleetRound = Math.max(1, (double) load.units() / Math.max(1, budget));
    CellLinkState link = new CellLinkState(fleetRound, quietSince, excusedBefore, down);
    quietSince = heard.isEmpty() ? quietSince : slot;
    return link;
  }

  private void endSilence(List<Receipt> heard) {
    if (silent) {
      // Polls from before this answer that are still in flight were also sent during the outage.
      excusedBefore = heard.stream().mapToLong(Receipt::polled).min().orElseThrow();
      if (tried.size() < MANY_SOURCES
          && heard.stream().map(Receipt::source).noneMatch(tried::contains)) {
        tried.stream().limit(MANY_SOURCES - probablyDead.size()).forEach(probablyDead::add);
      }
    } else {
      deliveries += heard.size();
      polls += (double) unanswered;
      double kept = Math.min(1, AVERAGED_DELIVERIES / deliveries);
      deliveries *= kept;
      polls *= kept;
    }
    if (!probablyDead.isEmpty()) {
      heard.forEach(receipt -> probablyDead.remove(receipt.source()));
    }
    silent = false;
    tried.clear();
    unanswered = 0;
    reportedMisses = 0;
    enoughPollsAt = NOT_YET;
    enoughSourcesAt = NOT_YET;
  }

  private boolean isDown(long slot, long sources) {
    double enough = SILENCE_FACTOR * Math.max(1, polls / deliveries);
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

  /** Whether all polls sent before slot {@code before} are known by {@code slot} to have missed. */
  private boolean haveMissed(long before, long slot) {
    return before != NOT_YET && (reportedMisses >= unanswered || slot - before + 1 >= pollTimeout);
  }

  void write(ByteWriter out) {
    out.writeDouble(deliveries).writeDouble(polls).writeList(tried, (id, to) -> to.writeString(id));
    out.writeLong(unanswered).writeLong(reportedMisses).writeLong(quietSince);
    out.writeLong(enoughPollsAt).writeLong(enoughSourcesAt);
    out.writeBoolean(silent).writeLong(excusedBefore);
    out.writeList(probablyDead, (id, to) -> to.writeString(id));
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
    probablyDead.addAll(in.readList(ByteReader::readString));
  }
}
