package io.freshet.flink.wire;

import io.freshet.core.schedule.SlotPlan;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.schedule.WireFormat;

/**
 * An {@link TopSources} on its way to its round's window, which waits for that many {@code shards}.
 */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
public record EncodedOffer(RoundKey round, int shards, byte[] bytes) {
  public static EncodedOffer of(TopSources offer) {
    SlotPlan round = offer.round();
    return new EncodedOffer(
        new RoundKey(round.cell(), round.serial(), offer.figures() != null),
        round.shards(),
        WireFormat.write(offer));
  }

  public TopSources decode() {
    return WireFormat.readOffer(bytes);
  }

  public EncodedOffer merge(EncodedOffer other) {
    return of(decode().merge(other.decode()));
  }
}
