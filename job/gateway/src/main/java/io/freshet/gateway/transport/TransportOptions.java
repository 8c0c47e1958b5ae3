package io.freshet.gateway.transport;

import java.time.Duration;
import java.util.List;

/** The flags of one transport. A mixin field of this type in GatewayOptions registers it. */
public interface TransportOptions {
  /** The flag that chooses this transport, as messages show it: {@code --mqtt URL}. */
  String usage();

  boolean isChosen();

  /** Checks the flags, and creates the transport for the given cells without connecting. */
  Transport create(List<String> cells, Duration requestTimeout);
}
