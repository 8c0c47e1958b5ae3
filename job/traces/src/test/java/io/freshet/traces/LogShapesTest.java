package io.freshet.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.fleet.Source;
import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.TimestampOptions;
import java.io.IOException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests which fields are chosen as the device id and the time, in logs of many layouts. */
class LogShapesTest {
  static List<String> texts() {
    return ExampleLogs.TEXTS;
  }

  @ParameterizedTest
  @MethodSource("texts")
  void everyShapeReadsAlikeInEveryEncodingAndWithEveryLineEnd(String text) throws IOException {
    for (String encoding : List.of("UTF-8", "UTF-16", "UTF-16LE", "UTF-32", "windows-1252")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        byte[] content = text.replace("\n", end).getBytes(Charset.forName(encoding));
        assertThat(ParsedTrace.of(content, TraceSettings.UNSTATED).picture())
            .as(encoding)
            .isEqualTo(ExampleLogs.PICTURE);
      }
    }
    assertThat(
            ParsedTrace.of(
                    ParsedTrace.gzip(("\uFEFF" + text).getBytes(UTF_8)), TraceSettings.UNSTATED)
                .picture())
        .isEqualTo(ExampleLogs.PICTURE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "<date> <clock> 2 <D> 1 4#4#1,2#0",
        "<date> <clock> 2 <D> 1 4#4#2#0",
        "1,2,<D>,<epoch>#1,3#4#1/0",
        "2026,3,16,6,<minute>,<second>,<D>#7#1,2,3,4,5,6#0",
        "<T> site/n<D>/temp 20.5#topic.2#time#n0"
      })
  void columnsGoByNumberAndTheFirstRowIsNotLost(String row, String id, String time, String first) {
    assertThat(ParsedTrace.of(ExampleLogs.text("\n" + row), ParsedTrace.fields(id, time)).picture())
        .startsWith(first + " .120120120.. | ");
  }

  @Test
  void aCounterIsNotTakenForTheIdOfAFileThatIsSortedByDevice() {
    String log =
        IntStream.range(0, 40 * 30)
            .mapToObj(
                row -> "%d %d %d 20.5\n".formatted(1773640800 + row % 30 * 31, row % 30, row / 30))
            .collect(Collectors.joining());

    assertThat(ParsedTrace.of(log).sources()).hasSize(40);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "time,Fühler,Wert#<T>,F<D>,2.5#the device id is missing#--id-field Fühler",
        "time,Wert,Fühler Nummer#<T>,2.5,1<D>#the device id is missing#--id-field 'Fühler Nummer'",
        "time,temperature,humidity#<T>,2.5,40#the device id is missing#--id-field @file",
        "time,dock,bikes#<epoch>,7<D>,3<D>#the device id is missing#--id-field dock",
        "device,uptime,value#<D>,<row>,x#the time is missing#--time-field uptime",
        "device,begin,end#<D>,<T>,<T>#the time could be any of#--time-field begin",
        "''#<T>,a<D>,b<D>#it has no header#--id-field 2 --time-field 1",
        "''#<T>,2<D>#it has no header#--id-field 2 --time-field 1"
      })
  void whatIsInDoubtIsRefusedWithTheOptionToTry(
      String header, String row, String lack, String option) {
    assertThatThrownBy(() -> ParsedTrace.of(ExampleLogs.text(header + "\n" + row)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(lack, option);
  }

  @Test
  void columnsOfCountsAndOfStatesAreDevicesToo() {
    Random random = new Random(1);
    for (List<String> words :
        List.of(
            List.of("open", "closed", ""),
            List.of("0", "7", "12", "31"),
            List.of("20.5 °C", "21 °C"))) {
      String log =
          IntStream.range(0, 200)
              .mapToObj(
                  row ->
                      1773640800
                          + 10 * row
                          + random
                              .ints(3, 0, words.size())
                              .mapToObj(word -> "," + words.get(word))
                              .collect(Collectors.joining()))
              .collect(Collectors.joining("\n", "time,door,gate,hatch\n", ""));
      assertThat(ParsedTrace.of(log).sources())
          .extracting(Source::id)
          .containsExactly("door", "gate", "hatch");
    }
  }

  @Test
  void aFieldThatMostRowsLackIsPassedOver() {
    String log =
        ExampleLogs.text("device_id,timestamp,node,ts\n,,dev<D>,<T>") + "x,2026-03-16T06:00:00,,\n";

    assertThat(ParsedTrace.of(log).picture()).isEqualTo(ExampleLogs.PICTURE);
  }

  @Test
  void aFieldThatOnlyTheFirstRowsHaveIsRefusedUnlessItIsNamed() {
    String log =
        IntStream.range(0, 200_000)
            .mapToObj(row -> (row < 80_000 ? "x" : "") + ",n" + row % 3 + "," + (1773640800 + row))
            .collect(Collectors.joining("\n", "device_id,node,time\n", ""));

    assertThatThrownBy(() -> ParsedTrace.of(log))
        .hasMessageContainingAll("missing in most rows (120,000 of 200,000)", "--id-field node");
    assertThat(ParsedTrace.of(log, ParsedTrace.fields("device_id", null)).sources()).hasSize(1);
  }

  @Test
  void topicsKeepTheirSpacesAndAPayloadsIdIsNotTheDevices() {
    ParsedTrace read =
        ParsedTrace.of(
            ExampleLogs.text(
                "\n<T>Z zigbee2mqtt/Living room <D> {\"id\": 0, \"source\": \"timer\"}"));

    assertThat(read.picture())
        .isEqualTo(ExampleLogs.PICTURE.replace("dev", "zigbee2mqtt/Living room "));
  }

  @Test
  void anHourIsAddedToADateAndCountsHoursAlone() {
    TraceSettings hourly =
        new TraceSettings(
            null,
            Duration.ofHours(1),
            null,
            null,
            null,
            null,
            null,
            null,
            TimestampOptions.UNSTATED);

    assertThat(ParsedTrace.of("id,date,hour\na,2026-03-16,23\na,2026-03-17,2\n", hourly).picture())
        .isEqualTo("a .120");
    assertThat(
            ParsedTrace.of("id,hour\na,0\na,3\n", ParsedTrace.fields(null, "hour")).trace().slots())
        .isEqualTo(3 * 360 + 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,UTC_DATE,UTC_TIME\na,20260316,2350\na,20260317,0020",
        "id,year,month,day,HrMn\na,2026,3,16,2350\na,2026,3,17,20",
        "id,date,heure,hr\na,2026-03-16,23:50,63\na,2026-03-17,00:20,71"
      })
  void aDateIsJoinedToItsTimeOfDayHoweverThatIsWritten(String log) {
    TraceSettings slots =
        new TraceSettings(
            null,
            Duration.ofMinutes(10),
            null,
            null,
            null,
            null,
            null,
            null,
            TimestampOptions.UNSTATED);

    assertThat(ParsedTrace.of(log, slots).picture()).isEqualTo("a .120");
  }

  @Test
  void aTableOfEventsWithNumbersForIdsIsNotTakenForAWideOne() {
    Random random = new Random(1);
    String log =
        IntStream.range(0, 500)
            .mapToObj(
                row ->
                    "%d,%d,%d\n"
                        .formatted(
                            1773640800 + 30 * row + random.nextInt(30),
                            100 + random.nextInt(20),
                            random.nextInt(40)))
            .collect(Collectors.joining("", "time,detector,volume\n", ""));

    assertThatThrownBy(() -> ParsedTrace.of(log)).hasMessageContaining("--id-field detector");
  }

  @Test
  void aConstantDoesNotStandInForARareId() {
    String log =
        ExampleLogs.text("time,host,device_id\n<T>,gw,")
            + "2026-03-16T06:00:00,gw,a\n2026-03-16T06:00:00,gw,b\n";

    assertThatThrownBy(() -> ParsedTrace.of(log))
        .hasMessageContainingAll("missing in most rows", "--id-field device_id");
  }
}
