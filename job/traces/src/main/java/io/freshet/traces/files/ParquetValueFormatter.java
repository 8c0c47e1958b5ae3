package io.freshet.traces.files;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/** Formats Parquet values as the text that a CSV file would hold. */
final class ParquetValueFormatter {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private ParquetValueFormatter() {}

  /** Returns the column's current value as text (empty for null), and advances the column. */
  static String next(ColumnReader column) {
    boolean isNull =
        column.getCurrentDefinitionLevel() < column.getDescriptor().getMaxDefinitionLevel();
    String text = isNull ? "" : textOf(column);
    column.consume();
    return text;
  }

  private static String textOf(ColumnReader column) {
    PrimitiveType type = column.getDescriptor().getPrimitiveType();
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    return switch (type.getPrimitiveTypeName()) {
      case BOOLEAN -> Boolean.toString(column.getBoolean());
      case INT32 -> ofWhole(column.getInteger(), meaning);
      case INT64 -> ofWhole(column.getLong(), meaning);
      case FLOAT -> ofReal(Double.parseDouble(Float.toString(column.getFloat())));
      case DOUBLE -> ofReal(column.getDouble());
      case INT96 -> {
        ByteBuffer bytes = column.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
        long nanos = bytes.getLong();
        yield LocalDate.ofEpochDay(bytes.getInt() - JULIAN_DAY_OF_1970)
            .atStartOfDay()
            .plusNanos(nanos)
            .toString();
      }
      case BINARY, FIXED_LEN_BYTE_ARRAY -> {
        if (meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
          yield ofReal(
              new BigDecimal(new BigInteger(column.getBinary().getBytes()), decimal.getScale()));
        }
        yield type.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.BINARY
            ? column.getBinary().toStringUsingUTF8().strip()
            : type.stringifier().stringify(column.getBinary());
      }
    };
  }

  private static String ofWhole(long value, @Nullable LogicalTypeAnnotation meaning) {
    if (meaning instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
      Instant time = Instant.EPOCH.plus(value, unitOf(stamp.getUnit()));
      return LocalDateTime.ofInstant(time, ZoneOffset.UTC) + (stamp.isAdjustedToUTC() ? "Z" : "");
    }
    if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
      return LocalTime.MIDNIGHT.plus(value, unitOf(time.getUnit())).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(value).toString();
    }
    if (meaning instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole
        && !whole.isSigned()) {
      return Long.toUnsignedString(whole.getBitWidth() < Long.SIZE ? value & 0xFFFFFFFFL : value);
    }
    return meaning instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal
        ? ofReal(BigDecimal.valueOf(value, decimal.getScale()))
        : Long.toString(value);
  }

  private static ChronoUnit unitOf(LogicalTypeAnnotation.TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> ChronoUnit.MILLIS;
      case MICROS -> ChronoUnit.MICROS;
      case NANOS -> ChronoUnit.NANOS;
    };
  }

  private static String ofReal(double value) {
    return Double.isFinite(value) ? ofReal(BigDecimal.valueOf(value)) : "";
  }

  private static String ofReal(BigDecimal value) {
    return Math.abs(value.scale()) > 40
        ? value.toString()
        : value.stripTrailingZeros().toPlainString();
  }
}
