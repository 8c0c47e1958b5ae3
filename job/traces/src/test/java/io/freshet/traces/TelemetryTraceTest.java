package io.freshet.traces;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import io.freshet.traces.rows.DateOrder;
import io.freshet.traces.rows.EpochUnit;
import io.freshet.traces.rows.TimestampOptions;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TelemetryTraceTest {
  private static final String LOG =
      "device,time\na,1000\nb,1015\na,1039.9\nb,1020\na,1090\na,1090\nb,1045\n";

  private static TraceSettings with(TimestampOptions times) {
    return new TraceSettings(null, null, null, null, null, null, null, null, times);
  }

  /** Reads a log of one device with two timestamps, which should parse as 30 seconds apart. */
  private static ParsedTrace twoRows(String first, String second, TimestampOptions times) {
    return ParsedTrace.of("id;time\na;" + first + "\na;" + second + "\n", with(times));
  }

  @Test
  void aDeviceCountsFromAfterItsFirstRowThroughItsLast() {
    assertThat(ParsedTrace.of(LOG).picture()).isEqualTo("a .120123450 | b ..010.....");
  }

  @Test
  void aDeviceIsAbsentAcrossALongerGap() {
    TraceSettings settings =
        new TraceSettings(
            null,
            null,
            null,
            null,
            Duration.ofSeconds(25),
            null,
            null,
            null,
            TimestampOptions.UNSTATED);

    assertThat(ParsedTrace.of(LOG + "a,1100\n", settings).picture())
        .isEqualTo("a ..........0 | b ..010......");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-14T12:00:30Z",
        "2026-03-14t12:00:30z",
        "2026-03-14 12:00:30",
        "2026-03-14T12:00:30.000000001Z",
        "2026-03-14 12:00:30,5",
        "2026-03-14T07:00:30-05:00",
        "2026-03-14 17:30:30 +0530",
        "2026-03-14 13:00:30+01",
        "2026-03-14 12:00:30 UTC",
        "2026-03-14 13:00:30 +0100 CET",
        "2026-03-14T13:00:30+01:00[Europe/Paris]",
        "2026/03/14 12:00:30",
        "14.03.2026 12:00:30",
        "14/03/2026 12:00:30",
        "3/14/26 12:00:30 PM",
        "Sat, 14 Mar 2026 12:00:30 GMT",
        "March 14, 2026, 8:00:30 am EDT",
        "14/Mar/2026:12:00:30 +0000",
        "Sat Mar 14 12:00:30 2026",
        "Sat Mar 14 12:00:30 UTC 2026",
        "20260314T120030Z",
        "20260314120030",
        "1773489630",
        "1773489630.25",
        "1773489630,25",
        "1,773,489,630",
        "1.77348963e9",
        "1773489630000",
        "1773489630000000",
        "1773489630000000000"
      })
  void readsTimesAsPeopleWriteThem(String time) {
    assertThat(twoRows("2026-03-14T12:00:00Z", time, TimestampOptions.UNSTATED).picture())
        .isEqualTo("a .120");
  }

  @ParameterizedTest
  @CsvSource({
    "03/04/2026 23:59:50, 04/04/2026 00:00:20, line 2: '03/04/2026 23:59:50', --date-order",
    "13/04/2026 10:00, 04/14/2026 10:00, line 3, --date-order",
    "46095.5000, 46095.50035, line 2, --time-unit",
    "1.77349E+12, 1.77349E+12, line 2, lost its last digits",
    "1970-01-01T00:00:00Z, 2026-03-14T12:00:00Z, (line 2), --from"
  })
  void whatIsAmbiguousIsRefusedWithTheLineAndTheCure(
      String first, String second, String place, String advice) {
    assertThatThrownBy(() -> twoRows(first, second, TimestampOptions.UNSTATED))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(place, advice);
  }

  @Test
  void anOptionOrALaterRowSettlesIt() {
    assertThat(
            List.of(
                twoRows(
                    "03/04/2026 23:59:50",
                    "04/04/2026 00:00:20",
                    new TimestampOptions(DateOrder.DMY, null, null)),
                twoRows(
                    "04/03/2026 23:59:50",
                    "04/04/2026 00:00:20",
                    new TimestampOptions(DateOrder.MDY, null, null)),
                twoRows("12/04/2026 23:59:50", "13/04/2026 00:00:20", TimestampOptions.UNSTATED),
                twoRows("46095.5000", "46095.50035", new TimestampOptions(null, null, EpochUnit.D)),
                twoRows(
                    "2026-03-29 01:59:50",
                    "2026-03-29 03:00:20",
                    new TimestampOptions(null, ZoneId.of("Europe/Paris"), null)),
                ParsedTrace.of(
                    "Device ID,Date,Time\na,2026-03-14,23:59:50\na,2026-03-15,00:00:20\n"),
                ParsedTrace.of("sensor,time_ms\na,0\na,30000\n")))
        .extracting(ParsedTrace::picture)
        .containsOnly("a .120");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0",
        "1970-01-01T00:00:07Z",
        "2027-03-14T12:00:00Z",
        "9999-12-31T23:59:59Z",
        "0001-01-01T00:00:00"
      })
  void aRowWithAWildClockIsSkippedAndNamed(String wild) {
    ParsedTrace read = ParsedTrace.of("id,time\na,1773489600\nb," + wild + "\na,1773489630\n");

    assertThat(read.picture()).isEqualTo("a .120");
    assertThat(read.told()).contains("1 row skipped for a time far from all the others (line 3)");
  }

  @Test
  void aPeriodCanBeChosen() {
    ParsedTrace read =
        ParsedTrace.of(
            LOG,
            new TraceSettings(
                null, null, null, null, null, "1015", "1090", null, TimestampOptions.UNSTATED));

    assertThat(read.picture()).isEqualTo("a .... | b .120");
    assertThat(read.told())
        .contains("3 rows left out by --from or --until", "1 of 2 devices never count");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'end_device_ids':{'device_id':'a','dev_eui':'70'},'received_at':'T','uplink_message':{'received_at':'x',"
            + "'settings':{'timestamp':5,'time':'x'},'rx_metadata':[{'time':'x','timestamp':4}]}}",
        "{'deduplicationId':'9','time':'T','deviceInfo':{'deviceName':'n','devEui':'a'},'rxInfo':[{'gwTime':'x'}]}",
        "{'devEUI':'a','rxInfo':[{'gatewayID':'g','time':'T'}],'fCnt':3}",
        "{'id':17,'device':{'id':'a'},'payload':{'ts':'T'}}"
      })
  void findsTheFieldsOfNestedEvents(String event) {
    String row = event.replace('\'', '"') + "\n";
    ParsedTrace read =
        ParsedTrace.of(
            "{\"status\":\"up\"}\n"
                + row.replace("\"T\"", "\"2026-03-14T12:00:00Z\"")
                + row.replace("\"T\"", "\"2026-03-14T12:00:30Z\"")
                + row.substring(0, 20));

    assertThat(read.picture()).isEqualTo("a .120");
    assertThat(read.told()).contains("lack of a time (line 1)", "broken JSON (line 4");
  }

  @Test
  void fieldsThatAreNotEvidentMustBeNamed() {
    String log = "sensor_id,node_id,when\ns,a,0\ns,a,30\n";
    TraceSettings timeOnly =
        new TraceSettings(
            null, null, null, "When", null, null, null, null, TimestampOptions.UNSTATED);
    TraceSettings both =
        new TraceSettings(
            null, null, "node_id", "when", null, null, null, null, TimestampOptions.UNSTATED);

    assertThatThrownBy(() -> ParsedTrace.of(log)).hasMessageContainingAll("'when'", "--time-field");
    assertThatThrownBy(() -> ParsedTrace.of(log, timeOnly))
        .hasMessageContainingAll("'sensor_id', 'node_id'", "--id-field");
    assertThat(ParsedTrace.of(log, both).picture()).isEqualTo("a .120");
  }
}
