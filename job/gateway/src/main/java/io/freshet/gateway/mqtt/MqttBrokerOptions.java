package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import io.freshet.core.text.BadInputException;
import io.freshet.core.text.FlagRangeCheck;
import io.freshet.core.text.UnicodeText;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to reach the MQTT broker. Its error messages never show a password. */
final class MqttBrokerOptions {
  private static final String PASSWORD_VARIABLE = "FRESHET_MQTT_PASSWORD";
  private static final Pattern URL =
      Pattern.compile(
          "(?i)(?:(?<scheme>mqtts?|tcp|ssl|tls)://)?(?<host>[\\w.-]+|\\[[\\w:.%]+\\])"
              + "(?::(?<port>\\d{1,5}))?/?");

  @Option(
      names = "--mqtt",
      paramLabel = "URL",
      description = "Poll real devices through this broker: mqtt://HOST:PORT or mqtts://HOST:PORT.")
  private @Nullable String url;

  @Option(names = "--mqtt-user", paramLabel = "NAME", description = "Log in as this user.")
  private @Nullable String user;

  @Option(
      names = "--mqtt-password-file",
      paramLabel = "FILE",
      description =
          "Its first line is the password. Default: the variable " + PASSWORD_VARIABLE + ".")
  private @Nullable Path passwordFile;

  @Option(
      names = "--mqtt-client-id",
      paramLabel = "ID",
      description = "For a broker that expects a certain one. Default: a random one.")
  private @Nullable String clientId;

  @Option(
      names = "--mqtt-ca",
      paramLabel = "FILE",
      description = "Trust these certificates (PEM). Default: those that Java trusts.")
  private @Nullable Path authorities;

  @Option(names = "--mqtt-cert", paramLabel = "FILE", description = "A client certificate (PEM).")
  private @Nullable Path certificate;

  @Option(names = "--mqtt-key", paramLabel = "FILE", description = "Its key (PEM, PKCS #8).")
  private @Nullable Path key;

  @Option(
      names = "--mqtt-qos",
      paramLabel = "N",
      defaultValue = "0",
      description = "The QoS of polls and subscriptions: 0, 1 or 2. Default: ${DEFAULT-VALUE}.")
  private int qos;

  /** The default client id. Reconnects reuse it, so the broker closes any stale connection. */
  private final String randomId = "freshet-" + UUID.randomUUID().toString().substring(24);

  MqttQos qos() {
    return requireNonNull(MqttQos.fromCode((int) FlagRangeCheck.check("--mqtt-qos", qos, 0, 2)));
  }

  boolean clientIdIsChosen() {
    return clientId != null;
  }

  /** Refuses flags and files that no connection could be made with. */
  void check() {
    qos();
    client();
  }

  boolean isGiven() {
    return url != null;
  }

  /** Checks the flags, and returns a client builder with the address, TLS and login set. */
  Mqtt3ClientBuilder client() {
    Matcher parts = URL.matcher(String.valueOf(url).strip());
    if (!parts.matches() || port(parts) < 1 || port(parts) > 65535) {
      throw new BadInputException(
          String.valueOf(url).contains("@")
              ? "--mqtt takes no login, because others can see a command line; use --mqtt-user with"
                  + " --mqtt-password-file or "
                  + PASSWORD_VARIABLE
              : "--mqtt takes mqtt://HOST:PORT, or mqtts://HOST:PORT for TLS");
    }
    Mqtt3ClientBuilder client =
        MqttClient.builder()
            .useMqttVersion3()
            .identifier(clientId != null ? clientId : randomId)
            .serverHost(parts.group("host").replaceAll("[\\[\\]]", ""))
            .serverPort(port(parts));
    if (usesTls(parts)) {
      client = client.sslConfig(PemTlsConfig.config(authorities, certificate, key));
    } else if (authorities != null || certificate != null || key != null) {
      throw new BadInputException(
          "certificates have no effect without TLS; write mqtts:// in --mqtt");
    }
    return withLogin(client);
  }

  private Mqtt3ClientBuilder withLogin(Mqtt3ClientBuilder client) {
    String password = passwordFile == null ? System.getenv(PASSWORD_VARIABLE) : read(passwordFile);
    if (user == null) {
      if (passwordFile != null) {
        throw new BadInputException("--mqtt-password-file needs --mqtt-user");
      }
      return client;
    }
    var login = client.simpleAuth().username(user);
    return (password == null ? login : login.password(password.getBytes(UTF_8))).applySimpleAuth();
  }

  private static String read(Path file) {
    try {
      return UnicodeText.decode(Files.readAllBytes(file)).lines().findFirst().orElse("");
    } catch (IOException | BadInputException e) {
      throw new BadInputException(
          "--mqtt-password-file: cannot read "
              + UserText.quoted(file.toString())
              + " as text; check the path and the permissions",
          e);
    }
  }

  private static boolean usesTls(Matcher parts) {
    return String.valueOf(parts.group("scheme")).toLowerCase(Locale.ROOT).matches("mqtts|ssl|tls");
  }

  private static int port(Matcher parts) {
    String port = parts.group("port");
    return port != null ? Integer.parseInt(port) : usesTls(parts) ? 8883 : 1883;
  }

  @Override
  public String toString() {
    return "the MQTT broker at " + url;
  }
}
