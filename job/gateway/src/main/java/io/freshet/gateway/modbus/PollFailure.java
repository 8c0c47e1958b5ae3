package io.freshet.gateway.modbus;

/** A Modbus poll has missed although its line works. The message tells the operator why. */
final class PollFailure extends Exception {
  private static final long serialVersionUID = 1L;

  PollFailure(String reason) {
    super(reason);
  }
}
