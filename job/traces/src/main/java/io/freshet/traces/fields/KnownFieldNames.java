package io.freshet.traces.fields;

/** The field names that are recognised as a row's device id or time, the best match first. */
public final class KnownFieldNames {
  private static final String THINGS =
      "(vehicle|sensor|node|asset|source|station|meter|tracker|tag|mote|unit|machine|thing|robot"
          + "|drone|bus|truck|car|ship|vessel|buoy|beacon|client|host|terminal|equipment|link)";
  private static final String UNIT =
      "(utc|gmt|local|iso|unix|epoch)?(s|sec|secs|seconds|ms|millis|us|micros|ns|nanos)?";

  public static final FieldNameMatcher ID =
      new FieldNameMatcher(
          "device id",
          "name it with --id-field",
          "dev(ice)?id",
          "dev(ice)?eui",
          THINGS + "id",
          "device|mmsi|imei|icao(24)?|vin",
          "(device|" + THINGS + ")(name|no|number|serial)",
          "vehicle|sensor|node|asset|source|station|meter|tracker|mote|machine|robot|drone|bus"
              + "|truck|vessel|buoy|beacon|host|src|sender",
          "serial(no|number)?|mac(address)?|eui|dev",
          "id",
          "entityid|taglocalidentifier",
          "individuallocalidentifier|(taxi|cab|bike|aircraft|animal|individual|site|location|logger|probe|plant|turbine|inverter|household)(id|code|name)|(station|sensor|device)(code|key|label)",
          "topic");

  /** Time fields. The least nested wins, as a deep "timestamp" is often a radio's counter. */
  public static final FieldNameMatcher TIME =
      new FieldNameMatcher(
              "time",
              "name it with --time-field",
              "(timestamp|datetime)" + UNIT,
              "(time|ts|(unix|epoch|utc)(time|timestamp)?)" + UNIT,
              "(sampled?|measured|measurement|observed|observation|recorded|reported|event|device|gps"
                  + "|fix|base|reading)(at|time|timestamp|datetime)"
                  + UNIT,
              "(received|rx|published|created|updated|logged|seen|lastseen)(at|time|timestamp)?"
                  + UNIT,
              "date(utc)?|t",
              "lastupdated(ts)?|tst",
              "lastchanged(ts)?")
          .outermostFirst();

  private KnownFieldNames() {}
}
