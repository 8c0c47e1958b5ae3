package io.freshet.kafka;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UnicodeText;
import io.freshet.core.text.UserText;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to reach Kafka. Its error messages never show a property's value. */
public final class KafkaOptions {
  private static final Pattern SERVERS =
      Pattern.compile("(?:[A-Za-z_]+://)?(?:[\\w.-]+|\\[[\\w:.%]+\\]):\\d{1,5}");

  @Option(
      names = "--kafka",
      required = true,
      paramLabel = "HOST:PORT",
      description = "Kafka's bootstrap servers, with commas between.")
  private String servers;

  @Option(
      names = "--prefix",
      paramLabel = "NAME",
      defaultValue = KafkaAccess.DEFAULT_PREFIX,
      description = "What the topics' names start with. Default: ${DEFAULT-VALUE}.")
  private String prefix;

  @Option(
      names = "--kafka-config",
      paramLabel = "FILE",
      description = "Kafka client properties, such as those for SASL and TLS.")
  private @Nullable Path configFile;

  @Option(
      names = {"-X", "--kafka-property"},
      paramLabel = "KEY=VALUE",
      description =
          "One more client property. Keep secrets in the file: others can see a command line.")
  private List<String> overrides = List.of();

  public KafkaAccess access() {
    if (!Arrays.stream(servers.split(",", -1))
        .allMatch(server -> SERVERS.matcher(server.strip()).matches())) {
      throw new BadInputException("--kafka takes HOST:PORT, as in 127.0.0.1:9092");
    }
    if (!prefix.matches("[A-Za-z0-9._-]{1,200}")) {
      throw new BadInputException(
          "--prefix "
              + UserText.quoted(prefix)
              + " cannot start a topic's name; use letters, digits, '.', '_' and '-'");
    }
    Map<String, String> properties = configFile == null ? new HashMap<>() : read(configFile);
    for (String override : overrides) {
      int equals = override.indexOf('=');
      if (equals < 1) {
        throw new BadInputException("--kafka-property takes KEY=VALUE");
      }
      properties.put(override.substring(0, equals).strip(), override.substring(equals + 1));
    }
    SecretPlaceholders.check(properties);
    return new KafkaAccess(servers, prefix, properties);
  }

  private static Map<String, String> read(Path file) {
    String place = "--kafka-config " + UserText.quoted(file.toString());
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(UnicodeText.decode(Files.readAllBytes(file))));
    } catch (BadInputException e) {
      throw e.at(place);
    } catch (IOException | IllegalArgumentException e) {
      String problem =
          e instanceof NoSuchFileException
              ? "no such file; check the path"
              : "cannot read it as a Java properties file";
      throw new BadInputException(problem, e).at(place);
    }
    Map<String, String> read = new HashMap<>();
    properties.forEach((key, value) -> read.put(key.toString(), value.toString().strip()));
    return read;
  }
}
