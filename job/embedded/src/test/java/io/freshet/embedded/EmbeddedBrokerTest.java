package io.freshet.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.freshet.core.text.BadInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class EmbeddedBrokerTest {
  @TempDir Path folder;

  @Test
  void keepsItsTopicsAcrossARestart() throws Exception {
    // The second start must wait until the session of the first has expired.
    Map<String, String> settings = Map.of("broker.session.timeout.ms", "1500");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, EmbeddedBroker.ANY_PORT, settings);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.address()))) {
      assertThat(broker.address()).isEqualTo("127.0.0.1:" + broker.port());
      admin.createTopics(List.of(new NewTopic("kept", 1, (short) 1))).all().get();
    }
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder, EmbeddedBroker.ANY_PORT, settings);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.address()))) {
      assertThat(admin.listTopics().names().get()).containsExactly("kept");
    }
  }

  @Test
  void namesAPortThatIsInUse() throws IOException {
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> EmbeddedBroker.start(folder, taken.getLocalPort(), Map.of()))
          .hasMessageContainingAll("cannot listen on 127.0.0.1:" + taken.getLocalPort(), "--port");
    }
  }

  @Test
  void refusesAFolderThatKafkaWouldReadAsTwo() {
    assertThatThrownBy(
            () -> EmbeddedBroker.start(folder.resolve("a,b"), EmbeddedBroker.ANY_PORT, Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("comma");
  }
}
