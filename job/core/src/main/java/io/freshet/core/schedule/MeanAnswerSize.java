package io.freshet.core.schedule;

import io.freshet.core.fleet.PollLoad;
import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.List;

/**
 * The recent mean of the sizes in a cell's receipts for answered polls, if its gateway gives any.
 */
final class MeanAnswerSize {
  private static final int REMEMBERED_ANSWERS = 64;

  private double units;
  private double answers;

  /** Adds a slot's receipts as one sum, so that their order cannot change the rounding. */
  void add(List<SourceEvent> events) {
    long newUnits = 0;
    long newAnswers = 0;
    for (SourceEvent event : events) {
      if (event instanceof SourceEvent.Received got
          && got.receipt().delivered()
          && got.receipt().size() != Receipt.UNMEASURED) {
        newUnits += got.receipt().size();
        newAnswers++;
      }
    }
    double kept = Math.min(1, REMEMBERED_ANSWERS / (answers + newAnswers));
    units = kept * (units + newUnits);
    answers = kept * (answers + newAnswers);
  }

  /** The units of budget of a usual answer, or 1 if none was measured. */
  int units() {
    return answers == 0 ? 1 : (int) Math.max(1, Math.round(units / answers));
  }

  /** The cell's load by the measured sizes, or as stated if there are none. */
  PollLoad correct(PollLoad stated) {
    return answers == 0 ? stated : new PollLoad(stated.sources(), stated.sources() * units());
  }

  void write(ByteWriter out) {
    out.writeDouble(units).writeDouble(answers);
  }

  void read(ByteReader in) {
    if (in.version() > 2) {
      units = in.readDouble();
      answers = in.readDouble();
    }
  }
}
