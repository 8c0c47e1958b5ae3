package io.freshet.gateway.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.moquette.broker.Server;
import io.moquette.broker.config.MemoryConfig;
import io.moquette.broker.security.IAuthorizatorPolicy;
import io.moquette.broker.subscriptions.Topic;
import io.moquette.interception.AbstractInterceptHandler;
import io.moquette.interception.messages.InterceptPublishMessage;
import io.moquette.interception.messages.InterceptUnsubscribeMessage;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.mqtt.MqttMessageBuilders;
import io.netty.handler.codec.mqtt.MqttQoS;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * An MQTT broker in this process, with devices that answer every poll unless their id says dead.
 */
public final class TestBroker implements AutoCloseable {
  public static final String USER = "gateway";
  public static final String PASSWORD = "pässword 1";

  public final int port = freePort();
  public final List<String> pollTopics = new CopyOnWriteArrayList<>();
  public final List<String> unsubscribed = new CopyOnWriteArrayList<>();
  public final List<Long> pollMillis = new CopyOnWriteArrayList<>();
  public final List<Integer> pollQos = new CopyOnWriteArrayList<>();

  /**
   * The topics that clients may not subscribe to, and those on which their messages are dropped.
   */
  public volatile Predicate<String> unreadable = topic -> false;

  public volatile Predicate<String> unwritable = topic -> false;

  public final AtomicInteger loginsToRefuse = new AtomicInteger();

  /** Is given each answer to send, so that a test can delay it. */
  public volatile Consumer<Runnable> answering = Runnable::run;

  private final Properties settings = new Properties();
  private Server server;

  public TestBroker(Map<String, String> further) throws IOException {
    settings.putAll(
        Map.of(
            "host", "127.0.0.1",
            "port", Integer.toString(port),
            "websocket_port", "disabled",
            "persistence_enabled", "false",
            "telemetry_enabled", "false",
            "buffer_flush_millis", "0"));
    settings.putAll(further);
    start();
  }

  public void start() throws IOException {
    server = new Server();
    server.startServer(
        new MemoryConfig(settings),
        List.of(new Devices()),
        null,
        (client, user, password) ->
            loginsToRefuse.getAndDecrement() <= 0
                && USER.equals(user)
                && Arrays.equals(password, PASSWORD.getBytes(UTF_8)),
        new IAuthorizatorPolicy() {
          @Override
          public boolean canWrite(Topic topic, String user, String client) {
            return !unwritable.test(topic.toString());
          }

          @Override
          public boolean canRead(Topic topic, String user, String client) {
            return !unreadable.test(topic.toString());
          }
        });
  }

  public String url() {
    return "mqtt://127.0.0.1:" + port;
  }

  public void publish(String topic, String payload, boolean retained) {
    server.internalPublish(
        MqttMessageBuilders.publish()
            .topicName(topic)
            .retained(retained)
            .qos(retained ? MqttQoS.AT_LEAST_ONCE : MqttQoS.AT_MOST_ONCE)
            .payload(Unpooled.copiedBuffer(payload, UTF_8))
            .build(),
        "devices");
  }

  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    server.stopServer();
  }

  /** Public, as the broker finds its methods by reflection. */
  public final class Devices extends AbstractInterceptHandler {
    @Override
    public String getID() {
      return "devices";
    }

    @Override
    public void onPublish(InterceptPublishMessage message) {
      String topic = message.getTopicName();
      if (topic.endsWith("/poll")) {
        pollMillis.add(System.nanoTime() / 1_000_000);
        pollQos.add(message.getQos().value());
        pollTopics.add(topic);
        if (!topic.contains("dead")) {
          answering.accept(
              () -> publish(topic.replaceFirst("poll$", "answer"), "from " + topic, false));
        }
      }
    }

    @Override
    public void onUnsubscribe(InterceptUnsubscribeMessage message) {
      unsubscribed.add(message.getTopicFilter());
    }

    @Override
    public void onSessionLoopError(Throwable error) {
      throw new AssertionError(error);
    }
  }
}
