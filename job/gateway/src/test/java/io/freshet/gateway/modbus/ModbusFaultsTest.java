package io.freshet.gateway.modbus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.freshet.gateway.mqtt.LogLines;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** After each fault on the line, no payload has another unit's data, and readings flow again. */
@Timeout(60)
@ParameterizedClass
@ValueSource(strings = {"tcp", "rtu+tcp", "rtu"})
class ModbusFaultsTest {
  private static final Duration TIMEOUT = Duration.ofMillis(300);

  /** At this address, the start of an echoed request looks like the header of its answer. */
  private static final String FLEET =
      """
      devices: {m: {modbus: {values: {v: {at: 0x200}}}}}
      sources: [{id: u, count: 2, device: m, address: 1}]
      """;

  @Parameter String scheme;
  @TempDir Path folder;
  private FaultyConverter converter;
  private SerialCable cable;
  private ModbusRig rig;

  @BeforeEach
  void startConverter() throws IOException {
    converter = new FaultyConverter(scheme);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable part : new AutoCloseable[] {rig, cable, converter}) {
      if (part != null) {
        part.close();
      }
    }
  }

  @Test
  void anExceptionIsAMissThatNamesTheValue() throws IOException {
    connect("");
    Map.of(
            0x02,
            "no such address",
            0x0A,
            "no path to this unit",
            0x0B,
            "got no answer",
            0x77,
            "not a standard one")
        .forEach(
            (code, meaning) -> {
              converter.reply =
                  request -> request.send(request.frame(1, (byte) 0x83, code.byteValue()));
              assertThat(rig.poll("u-1")).startsWith("miss").contains("'v' (holding 512)", meaning);
            });
    assertThat(converter.requests).as("no retries").hasValue(4);
    assertReadingsFlow();
  }

  @Test
  void aBadChecksumIsAMiss() throws IOException {
    assumeTrue(!scheme.equals("tcp"), "TCP frames have no checksum");
    connect("");
    converter.reply =
        request -> {
          byte[] answer = request.answer();
          answer[4] ^= 1;
          request.send(answer);
        };
    assertThat(rig.poll("u-1")).contains("bad checksum");
    assertReadingsFlow();
  }

  @Test
  void aShortAnswerIsAMiss() throws IOException {
    connect("");
    converter.reply =
        request -> request.send(Arrays.copyOf(request.answer(), request.answer().length - 2));
    assertThat(rig.poll("u-1")).contains("short or garbled");
    converter.reply = request -> request.send(request.answerAs(2, 0));
    assertThat(rig.poll("u-2")).contains("0 bytes of data in place of 2");
    assertReadingsFlow();
  }

  @Test
  void anAnswerFromAnotherUnitIsNeverTaken() throws IOException {
    connect("");
    converter.reply = request -> request.send(request.answerAs(2, 1));
    assertThat(rig.poll("u-1")).contains("came from unit 2 instead");
    assertReadingsFlow();
  }

  @Test
  void aLateAnswerIsTakenNeitherForTheNextUnitNorForItsOwnNextPoll() throws IOException {
    connect("");
    for (String next : List.of("u-2", "u-1")) {
      converter.reply =
          request -> {
            converter.reply = FaultyConverter.PROPER;
            Thread.sleep(TIMEOUT.toMillis() + 60);
            request.send(request.answer());
          };
      assertThat(rig.poll("u-1")).contains("did not answer", "within 300ms");
      assertThat(rig.transport.isReadyFor(rig.device("u-1"))).isEqualTo(scheme.equals("tcp"));
      assertReads(next);
    }
  }

  @Test
  void strayFramesAndNoiseDoNotFailAPoll() throws IOException {
    connect("");
    byte[] noise = {0, 3, (byte) 0xF0, 1};
    converter.reply =
        request ->
            request.send(
                noise,
                request.answerAs(9, 1),
                noise,
                request.answer(),
                request.answerAs(9, 1),
                noise);
    assertReads("u-1", "u-2", "u-1");
  }

  @Test
  void anEchoIsPassedOverEvenIfItComesByteByByte() throws IOException {
    connect(scheme.equals("rtu") ? "?echo=true" : "");
    FaultyConverter.Reply echoing =
        request -> {
          for (byte one : request.bytes) {
            request.send(new byte[] {one});
          }
          request.send(request.answer());
        };
    converter.reply = echoing;
    assertReads("u-1", "u-2");
    converter.reply = request -> request.send(request.bytes);
    assertThat(rig.poll("u-1")).startsWith("miss");
    converter.reply = echoing;
    assertReads("u-2", "u-1");
  }

  @Test
  void thePausesOfTheUrlAreKept() throws IOException {
    converter.deafFor = Duration.ofMillis(60);
    connect("?pause=250ms&connectPause=300ms");
    assertReads("u-1", "u-2", "u-1");
  }

  @Test
  void aConverterThatHangsUpAfterEachAnswerLosesNoPoll() throws IOException {
    assumeTrue(!scheme.equals("rtu"), "a serial port has no connection");
    connect("");
    converter.reply =
        request -> {
          request.send(request.answer());
          request.hangUp();
        };
    assertReads("u-1", "u-2", "u-1", "u-2");
  }

  @Test
  void anAnswerThatOutlivesItsConnectionIsNotTakenForALaterRequest() throws IOException {
    assumeTrue(scheme.equals("rtu+tcp"), "only there can such an answer pass for another");
    connect("");
    assertReads("u-1");
    converter.reply =
        first -> {
          first.hangUp();
          converter.reply =
              next -> {
                converter.reply = FaultyConverter.PROPER;
                next.send(next.unit == first.unit ? first.answer() : next.answer());
              };
        };

    assertThat(rig.poll("u-1")).contains("hung up");
    assertThat(rig.transport.isReadyFor(rig.device("u-1"))).isFalse();
    assertReads("u-2", "u-1");
  }

  @Test
  void aLineThatIsTakenOrUnpluggedPausesUntilItIsBack() throws IOException {
    connect("");
    assertReads("u-1");
    try (LogLines log = new LogLines()) {
      if (cable != null) {
        cable.close();
      } else {
        converter.isTaken = true;
        converter.reply = FaultyConverter.Request::hangUp;
      }
      assertThat(rig.poll("u-1")).contains("the line to", "failed");
      await().during(Duration.ofMillis(700)).until(() -> !rig.transport.isUp("default"));
      assertThat(log.containing("polling pauses")).isNotEmpty();
    }
    converter.isTaken = false;
    if (cable != null) {
      plugIn();
    }
    assertReadingsFlow();
  }

  private void connect(String query) throws IOException {
    String url = scheme.equals("rtu") ? "rtu://" + plugIn() : converter.url();
    rig = new ModbusRig(FLEET, TIMEOUT, url + query);
  }

  private Path plugIn() throws IOException {
    Path port = folder.resolve("tty");
    cable = new SerialCable(port, "tcp:127.0.0.1:" + converter.port() + ",nodelay");
    return port;
  }

  private void assertReadingsFlow() {
    converter.reply = FaultyConverter.PROPER;
    assertReads("u-2", "u-1");
  }

  /** Each payload must be its own unit's answer to the very request that was just made. */
  private void assertReads(String... ids) {
    for (String id : ids) {
      String payload = rig.poll(id);
      int unit = Integer.parseInt(rig.device(id).address());
      assertThat(payload).isEqualTo("{\"v\":" + (100 * unit + converter.requests.get()) + "}");
    }
  }
}
