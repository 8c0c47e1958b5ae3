package io.freshet.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.RawMessage;
import io.freshet.gateway.transport.DeviceMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The queue in front of the gateway's thread: its order, its limits and its ends. */
@Timeout(30)
class GatewayInboxTest {
  private final List<String> taken = new ArrayList<>();
  private final GatewayInbox inbox =
      new GatewayInbox(use -> 1 << 20, message -> taken.add("offset " + message.origin().offset()));

  @Test
  void keepsTheOrderOfArrivalAndDropsAnswersFromBeforeTheFirstSlot() {
    offer("early", 1);
    inbox.put(command(1, 1));
    openToAnswers();
    offer("a", 1);
    inbox.put(command(2, 1));
    take();

    assertThat(taken).containsExactly("offset 1", "a", "offset 2");
  }

  @Test
  void dropsAnswersBeyondItsHeapAndHasRoomAgainOnceTheyAreTaken() {
    openToAnswers();
    List.of("a", "b", "dropped").forEach(topic -> offer(topic, 400_000));
    take();
    offer("c", 400_000);
    take();

    assertThat(taken).containsExactly("a", "b", "c");
  }

  @Test
  void aFloodIsHandedOverInBatchesSoThatTheClocksGetTheirTurn() {
    openToAnswers();
    IntStream.range(0, 1500).forEach(n -> offer("a", 1));
    take();
    assertThat(taken).hasSize(1000);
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
    inbox.offer(new DeviceMessage(topic, new byte[bytes]), 0);
  }

  private void take() {
    inbox.dispatch(0);
  }

  private void openToAnswers() {
    inbox.sendDeviceMessagesTo((message, nanos) -> taken.add(message.origin));
  }

  private static RawMessage command(long offset, int bytes) {
    return new RawMessage(new MessageOrigin("freshet.commands", 0, offset, 0), new byte[bytes]);
  }
}
