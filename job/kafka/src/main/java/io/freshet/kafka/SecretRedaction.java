package io.freshet.kafka;

import java.util.regex.Pattern;

/** Keeps passwords out of error messages. */
public final class SecretRedaction {
  private static final String HIDDEN = "[hidden]";
  private static final Pattern SECRET =
      Pattern.compile("(?i)password|secret|jaas|token|credential|\\.key\\b|://[^/]*@");

  private SecretRedaction() {}

  /** Hides each command-line argument that a usage error quotes, if it may hold a secret. */
  public static String redactArguments(String message, String[] args) {
    String redacted = message;
    for (int i = 0; i < args.length; i++) {
      boolean bareFlag = args[i].matches("--[a-z-]+");
      boolean followsSecretFlag =
          i > 0 && args[i - 1].matches("--[a-z-]+") && SECRET.matcher(args[i - 1]).find();
      if (!bareFlag
          && !args[i].isEmpty()
          && (followsSecretFlag || SECRET.matcher(args[i]).find())) {
        redacted = redacted.replace(args[i], HIDDEN);
      }
    }
    return redacted;
  }
}
