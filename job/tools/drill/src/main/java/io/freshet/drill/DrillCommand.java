package io.freshet.drill;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.program.CommandLifetime;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import org.apache.flink.util.FileUtils;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code deploy/drill}: runs the {@link FaultDrill}, and checks that nothing was lost. */
@CommandLine.Command(
    name = "deploy/drill",
    description =
        "On a local cluster under load: kill a TaskManager, Kafka and the gateway, and resume from"
            + " a savepoint at another parallelism. Prints each outage, and exits 1 on any loss.")
public final class DrillCommand implements Callable<Integer> {
  private static final int FAULTS_SHOWN = 10;

  private final PrintWriter out = new PrintWriter(System.out, true, UTF_8);
  private final PrintWriter err = new PrintWriter(System.err, true, UTF_8);

  @Option(
      names = "--full",
      description =
          "With three brokers, each killed in turn, and a standby that takes over from a killed"
              + " JobManager.")
  private boolean full;

  @Option(names = "--keep", description = "Keep the logs and the recording even if all is well.")
  private boolean keep;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private DrillCommand() {}

  public static void main(String[] args) {
    System.exit(new CommandLine(new DrillCommand()).execute(args));
  }

  @Override
  public Integer call() throws IOException {
    Path work = Files.createTempDirectory("freshet-drill-");
    Path fleet = Files.writeString(work.resolve("fleet.yaml"), DrillFleet.yaml());
    Path recording = work.resolve("recording.jsonl");
    ScriptRunner scripts =
        new ScriptRunner(Path.of(System.getProperty("freshet.home")), work, Map.of());
    err.println("Starting Kafka, a Flink cluster and a gateway in " + work);
    List<String> faults;
    try (CommandLifetime lifetime = new CommandLifetime()) {
      new FaultDrill(scripts, fleet, full, lifetime, out).recordTo(recording);
      faults = check(recording);
    } catch (RuntimeException e) {
      faults = List.of(Objects.toString(e.getMessage(), e.toString()));
    }
    faults.stream().limit(FAULTS_SHOWN).forEach(fault -> out.println("FAILED: " + fault));
    if (faults.isEmpty()) {
      out.println(
          "Nothing was lost: every slot has a command, repeats are identical, and the final metrics"
              + " equal those recomputed from the ticks and receipts.");
    }
    if (keep || !faults.isEmpty()) {
      err.println("The logs are in " + work);
    } else {
      FileUtils.deleteDirectory(work.toFile());
    }
    return faults.isEmpty() ? 0 : 1;
  }

  private List<String> check(Path recording) throws IOException {
    Map<String, RecordingChecker> cells = new TreeMap<>();
    DrillFleet.CELLS.forEach(cell -> cells.put(cell, new RecordingChecker(DrillFleet.costs(cell))));
    List<String> faults = new ArrayList<>();
    ObjectMapper json = new ObjectMapper();
    for (String line : Files.readAllLines(recording)) {
      JsonNode entry = json.readTree(line);
      String topic = entry.path("topic").asText().replaceFirst(".*\\.", "");
      RecordingChecker cell = cells.get(entry.at("/message/cell").asText());
      if (topic.equals("rejects")) {
        faults.add("the job rejected a message: " + entry.path("message"));
      } else if (cell != null) {
        cell.add(topic, entry.path("message"));
      }
    }
    cells.forEach(
        (name, cell) -> {
          cell.faults().forEach(fault -> faults.add("cell " + name + ": " + fault));
          out.printf(
              Locale.ROOT,
              "cell %s: %,d slots, %,d repeated commands%n",
              name,
              cell.slots(),
              cell.repeats());
        });
    return faults;
  }
}
