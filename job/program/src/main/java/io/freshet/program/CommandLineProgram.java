package io.freshet.program;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.freshet.core.text.BadInputException;
import io.freshet.core.text.Durations;
import io.freshet.core.text.UserText;
import io.freshet.kafka.SecretRedaction;
import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The base of a picocli program: it turns failures into one-line messages and exit statuses. */
@Command(
    mixinStandardHelpOptions = true,
    versionProvider = CommandLineProgram.Version.class,
    scope = ScopeType.INHERIT,
    sortOptions = false,
    usageHelpAutoWidth = true)
public abstract class CommandLineProgram {
  private static final int EXIT_BAD_INPUT = 2;
  private static final int EXIT_FAILED = 1;

  private boolean verbose;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show logs and stack traces.")
  void setVerbose(boolean on) {
    verbose = on;
    if (on) {
      // Flink and Kafka log nothing otherwise.
      Configurator.setRootLevel(Level.INFO);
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
          .setParameterExceptionHandler(CommandLineProgram::reportUsageError)
          .setExecutionExceptionHandler(this::reportFailure)
          .execute(args);
    } catch (OutOfMemoryError e) {
      err.println("freshet: out of memory; allow more, as in FRESHET_JAVA_OPTS=-Xmx8g");
      return EXIT_FAILED;
    } finally {
      out.flush();
      err.flush();
    }
  }

  private static int reportUsageError(ParameterException error, String[] args) {
    CommandLine command = error.getCommandLine();
    PrintWriter err = command.getErr();
    if (args.length == 0) {
      command.usage(err);
      return EXIT_BAD_INPUT;
    }
    err.println(
        "freshet: " + UserText.printable(SecretRedaction.redactArguments(messageOf(error), args)));
    UnmatchedArgumentException.printSuggestions(error, err);
    err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return EXIT_BAD_INPUT;
  }

  private static String messageOf(ParameterException error) {
    String message = String.valueOf(error.getMessage());
    return error.getCause() instanceof BadInputException bad
        ? message.replaceFirst("(?s): cannot convert.*", ": ") + bad.reason()
        : message;
  }

  private int reportFailure(Exception failure, CommandLine command, ParseResult parsed) {
    Throwable shown =
        failure instanceof UncheckedIOException && failure.getCause() != null
            ? failure.getCause()
            : failure;
    command.getErr().println("freshet: " + requireNonNullElse(shown.getMessage(), shown));
    if (verbose) {
      failure.printStackTrace(command.getErr());
    }
    return failure instanceof BadInputException ? EXIT_BAD_INPUT : EXIT_FAILED;
  }

  /** The version in the jar's manifest. */
  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = CommandLineProgram.class.getPackage().getImplementationVersion();
      return new String[] {"freshet " + requireNonNullElse(version, "(not packaged)")};
    }
  }
}
