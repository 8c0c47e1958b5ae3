package io.freshet.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.UserText;
import io.freshet.kafka.SecretRedaction;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/**
 * A command line with subcommands. Results go to standard output, and all else to standard error.
 */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = CommandLineProgram.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true)
public abstract class CommandLineProgram {
  private static final int BAD_INPUT = 2;
  private static final int FAILED = 1;

  private boolean verbose;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show logs and stack traces.")
  void setVerbose(boolean on) {
    verbose = on;
    if (on) {
      LogLevel.showAll();
    }
  }

  protected final void runAndExit(String[] args) {
    PrintWriter out =
        new PrintWriter(new BufferedWriter(new OutputStreamWriter(System.out, UTF_8)), true);
    System.exit(run(out, new PrintWriter(System.err, true, UTF_8), args));
  }

  /** Runs a command, and returns its exit status. */
  public final int run(PrintWriter out, PrintWriter err, String... args) {
    try {
      return new CommandLine(this)
          .setOut(out)
          .setErr(err)
          .setExpandAtFiles(false)
          .setCaseInsensitiveEnumValuesAllowed(true)
          .registerConverter(Duration.class, Durations::parse)
          .setParameterExceptionHandler(CommandLineProgram::reportMisuse)
          .setExecutionExceptionHandler(this::reportFailure)
          .execute(args);
    } catch (OutOfMemoryError e) {
      err.println("freshet: out of memory; allow more, as in FRESHET_JAVA_OPTS=-Xmx8g");
      return FAILED;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int reportMisuse(ParameterException misuse, String[] args) {
    CommandLine command = misuse.getCommandLine();
    PrintWriter err = command.getErr();
    if (args.length == 0) {
      command.usage(err);
      return BAD_INPUT;
    }
    err.println(
        "freshet: " + UserText.printable(SecretRedaction.redactArguments(messageOf(misuse), args)));
    UnmatchedArgumentException.printSuggestions(misuse, err);
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return BAD_INPUT;
  }

  private static String messageOf(ParameterException misuse) {
    String message = String.valueOf(misuse.getMessage());
    return misuse.getCause() instanceof BadInputException bad
        ? message.replaceFirst("(?s): cannot convert.*", ": ") + bad.reason()
        : message;
  }

  private int reportFailure(Exception failure, CommandLine command, ParseResult parsed) {
    Throwable shown =
        failure instanceof UncheckedIOException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    command
        .getErr()
        .println(
            "freshet: " + (shown.getMessage() != null ? shown.getMessage() : shown.toString()));
    if (verbose) {
      failure.printStackTrace(command.getErr());
    }
    return failure instanceof BadInputException ? BAD_INPUT : FAILED;
  }

  /** The version in the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "freshet "
            + Objects.requireNonNullElse(
                CommandLineProgram.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
