package io.freshet.gateway.transport;

import io.freshet.core.device.DeviceEndpoint;
import io.freshet.core.device.DeviceKind;
import io.freshet.core.device.DeviceKinds;
import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;

/** A source as the gateway sees it. The object stays the same when the source is redefined. */
public final class Device {
  private final String cell;
  private final String id;
  private PollRules rules = PollRules.NONE;
  private DeviceEndpoint endpoint = DeviceEndpoint.UNSTATED;
  private DeviceKind kind = DeviceKind.UNSTATED;

  public Device(String cell, String id) {
    this.cell = cell;
    this.id = id;
  }

  public void update(Source source, DeviceKinds kinds) {
    kind = kinds.named(source.endpoint().kind());
    rules = source.rules();
    endpoint = source.endpoint();
  }

  public String cell() {
    return cell;
  }

  public String id() {
    return id;
  }

  public PollRules rules() {
    return rules;
  }

  public DeviceEndpoint endpoint() {
    return endpoint;
  }

  public String address() {
    return endpoint.addressOr(id);
  }

  public DeviceKind kind() {
    return kind;
  }
}
