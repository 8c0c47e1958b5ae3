package io.freshet.kafka;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.UserText;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.provider.DirectoryConfigProvider;
import org.apache.kafka.common.config.provider.EnvVarConfigProvider;

/**
 * Lets a client property say <code>${env:NAME}</code> or <code>${directory:FOLDER:FILE}</code>.
 * Kafka fills these in as each client starts, so the secret is never part of the job.
 */
public final class SecretPlaceholders {

  private static final Pattern PLACEHOLDER =
      Pattern.compile("\\$\\{(?:env:([^}:]+)|directory:([^}:]+):([^}]+))}");

  private SecretPlaceholders() {}

  /** Refuses a placeholder that cannot be resolved. Kafka would send its text as the password. */
  public static void check(Map<String, String> properties) {
    for (MatchResult placeholder : found(properties)) {
      boolean isVariable = placeholder.group(1) != null;
      if (isVariable
          ? System.getenv(placeholder.group(1)) == null
          : !Files.isReadable(Path.of(placeholder.group(2), placeholder.group(3)))) {
        throw new BadInputException(
            "a Kafka property refers to "
                + UserText.quoted(placeholder.group())
                + (isVariable ? ", which is not set; export it" : ", which cannot be read; put it")
                + " here and on every TaskManager");
      }
    }
  }

  /** The config.providers properties that Kafka needs in order to resolve the placeholders. */
  static Map<String, String> providersFor(Map<String, String> properties) {
    return found(properties).isEmpty()
        ? Map.of()
        : Map.of(
            "config.providers",
            "env,directory",
            "config.providers.env.class",
            EnvVarConfigProvider.class.getName(),
            "config.providers.directory.class",
            DirectoryConfigProvider.class.getName());
  }

  /** The placeholders in use. None if the user has set config.providers, which then handle them. */
  private static List<MatchResult> found(Map<String, String> properties) {
    return properties.containsKey("config.providers")
        ? List.of()
        : properties.values().stream()
            .flatMap(value -> PLACEHOLDER.matcher(value).results())
            .toList();
  }
}
