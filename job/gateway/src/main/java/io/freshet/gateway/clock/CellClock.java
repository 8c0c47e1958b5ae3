package io.freshet.gateway.clock;

import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.device.DeviceAnswer;
import io.freshet.gateway.transport.Transport;
import org.jspecify.annotations.Nullable;

/**
 * Runs the slots of one cell: sends its ticks, carries out the job's commands, and polls by itself
 * while the job is away. The caller passes in the time, in nanoseconds from any origin, and must
 * call {@link #advance} by {@link #deadlineNanos()}.
 */
public interface CellClock {
  static CellClock of(
      CellDevices devices, ClockSettings settings, Transport transport, JobChannel job) {
    return settings.timing().bus() || transport.isBus(devices.cell)
        ? new BusClock(devices, settings, transport, job)
        : new BatchClock(devices, settings, transport, job);
  }

  /** Begins the first slot. After a restart, every device is assumed to have just been polled. */
  void start(Tick tick, boolean isRestart, long now);

  /** Acts on the first command for the latest tick, if it is in time, and on no other. */
  void onCommand(Command command, long now);

  /**
   * Reports an answer to the job. Returns its receipt, or null if the answer has no data or the
   * data's age is unknown.
   */
  @Nullable Receipt onAnswer(DeviceAnswer answer, long arrivalNanos, long now, long nowEpochMillis);

  long deadlineNanos();

  void advance(long now);

  boolean isFinished();

  GatewayTotals totals();
}
