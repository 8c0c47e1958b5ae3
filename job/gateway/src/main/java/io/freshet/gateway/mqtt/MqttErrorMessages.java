package io.freshet.gateway.mqtt;

import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import io.freshet.core.text.UserText;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Turns the MQTT client's exceptions into messages that tell the user what to check. */
final class MqttErrorMessages {
  private MqttErrorMessages() {}

  static String explain(MqttBrokerOptions broker, Throwable failure) {
    Throwable root = failure;
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      root = cause;
      if (cause instanceof Mqtt3ConnAckException refusal) {
        return String.format(
            "%s refused the login (%s); check --mqtt-user and the password",
            broker, refusal.getMqttMessage().getReturnCode());
      }
      if (cause instanceof SSLException) {
        return String.format(
            "the TLS handshake with %s failed (%s); check --mqtt-ca, the host name, and whether it"
                + " wants --mqtt-cert",
            broker, detail(cause));
      }
    }
    return String.format(
        "cannot reach %s (%s); check that it runs there, and whether it needs mqtts:// or a client"
            + " certificate",
        broker, root instanceof TimeoutException ? "no answer" : detail(root));
  }

  static boolean isCausedBy(@Nullable Throwable failure, Class<? extends Throwable> kind) {
    return failure != null && (kind.isInstance(failure) || isCausedBy(failure.getCause(), kind));
  }

  private static String detail(Throwable failure) {
    return UserText.printable(Objects.toString(failure.getMessage(), failure.toString()));
  }
}
