package io.freshet.gateway.mqtt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The queue in front of the gateway's thread: its order, its limits and its ends. */
@Timeout(30)
class InboxTest {
  private final Inbox inbox = new Inbox(use -> 1 << 20);
  private final List<String> taken = new ArrayList<>();

  @Test
  void keepsTheOrderOfArrivalAndDropsAnswersFromBeforeTheFirstSlot() {
    offer("early", 1);
    inbox.put(command(1, 1));
    inbox.openToAnswers();
    offer("a", 1);
    inbox.put(command(2, 1));
    take();

    assertThat(taken).containsExactly("offset 1", "a", "offset 2");
  }

  @Test
  void dropsAnswersBeyondItsHeapAndHasRoomAgainOnceTheyAreTaken() {
    inbox.openToAnswers();
    List.of("a", "b", "dropped").forEach(topic -> offer(topic, 400_000));
    take();
    offer("c", 400_000);
    take();

    assertThat(taken).containsExactly("a", "b", "c");
  }

  @Test
  void aFloodIsHandedOverInBatchesSoThatTheClocksGetTheirTurn() {
    inbox.openToAnswers();
    IntStream.range(0, 1500).forEach(n -> offer("a", 1));
    take();
    assertThat(taken).hasSizeBetween(1000, 1001);
    take();
    assertThat(taken).hasSize(1500);
  }

  @Test
  void aKafkaReaderWaitsForRoomAndLosesNothing() throws InterruptedException {
    inbox.put(command(1, 9 << 20));
    Thread reader = new Thread(() -> inbox.put(command(2, 1)));
    reader.start();
    await().until(() -> reader.getState() == Thread.State.WAITING);
    take();
    reader.join();
    take();

    assertThat(taken).containsExactly("offset 1", "offset 2");
  }

  @Test
  void aReadersFailureIsThrownAfterWhatCameBeforeIt() {
    RuntimeException failure = new IllegalStateException("denied");
    inbox.put(command(1, 1));
    inbox.fail(failure);

    assertThatThrownBy(this::take).isSameAs(failure);
    assertThat(taken).containsExactly("offset 1");
  }

  @Test
  void anInterruptIsRememberedAndCleared() {
    Thread.currentThread().interrupt();
    take();

    assertThat(inbox.wasInterrupted()).isTrue();
    assertThat(Thread.interrupted()).isFalse();
  }

  private void offer(String topic, int bytes) {
    inbox.offer(topic, new byte[bytes], 0);
  }

  private void take() {
    inbox.take(
        0,
        message -> taken.add("offset " + message.origin().offset()),
        answer -> taken.add(answer.topic));
  }

  private static RawMessage command(long offset, int bytes) {
    return new RawMessage(new MessageOrigin("freshet.commands", 0, offset, 0), new byte[bytes]);
  }
}
