package io.freshet.core.schedule;

import io.freshet.core.cost.CostCodec;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/**
 * The bytes in which frames and offers travel between operators. An offer that waits for the other
 * shards is part of a checkpoint, so its layout is as binding as a stored page.
 */
public final class WireFormat {
  private static final int HEARD = 0;
  private static final int PUT = 1;
  private static final int REMOVED = 2;

  private WireFormat() {}

  public static void write(Frame frame, ByteWriter out) {
    write(frame.round(), out);
    write(frame.events(), out.whole(frame.shard()));
    out.flag(frame.last());
  }

  public static Frame readFrame(ByteReader in) {
    Round round = readRound(in);
    return new Frame(round, in.count(), readEvents(round.cell(), in), in.flag());
  }

  public static void write(Offer offer, ByteWriter out) {
    write(offer.round, out);
    out.list(
        offer.candidates,
        (one, to) -> to.text(one.id()).whole(one.score()).whole(one.tie()).whole(one.age()));
    write(offer.events, out);
    out.list(offer.handovers, (one, to) -> to.text(one.id()).bytes(one.row()))
        .flag(offer.census != null);
    if (offer.census != null) {
      offer.census.write(out);
    }
  }

  public static Offer readOffer(ByteReader in) {
    Round round = readRound(in);
    return new Offer(
        round,
        in.list(from -> new Candidate(from.text(), from.whole(), from.whole(), from.whole())),
        readEvents(round.cell(), in),
        in.list(from -> new Offer.Handover(from.text(), from.bytes())),
        in.flag() ? Census.read(in) : null);
  }

  private static void write(Round round, ByteWriter out) {
    out.text(round.cell()).whole(round.serial()).whole(round.shards()).text(round.purpose().name());
    out.whole(round.slot()).whole(round.previousSlot()).whole(round.firstSlot());
    out.whole(round.budget()).whole(round.spare()).flag(round.ignored()).flag(round.doubted());
    out.whole(round.graceTimeouts()).whole(round.tickTime());
  }

  private static Round readRound(ByteReader in) {
    return new Round(
        in.text(),
        in.whole(),
        in.count(),
        Round.Purpose.valueOf(in.text()),
        in.whole(),
        in.whole(),
        in.whole(),
        in.count(),
        in.count(),
        in.flag(),
        in.flag(),
        in.whole(),
        in.whole());
  }

  private static void write(List<Event> events, ByteWriter out) {
    CostCodec costs = new CostCodec();
    out.list(
        events,
        (event, to) -> {
          if (event instanceof Event.Heard heard) {
            heard.receipt().write(to.whole(HEARD));
            to.flag(heard.old());
          } else if (event instanceof Event.Put put) {
            put.source().write(to.whole(PUT).whole(put.inForce()), costs);
          } else {
            to.whole(REMOVED).whole(event.inForce()).text(event.id());
          }
        });
  }

  private static List<Event> readEvents(String cell, ByteReader in) {
    CostCodec costs = new CostCodec();
    return in.list(
        from ->
            switch (from.count()) {
              case HEARD -> new Event.Heard(Receipt.read(cell, from), from.flag());
              case PUT -> new Event.Put(from.whole(), Source.read(from, costs));
              default -> new Event.Removed(from.whole(), from.text());
            });
  }
}
