package io.freshet.drill;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Starts a Flink cluster with {@code deploy/cluster} on free ports, and queries its REST API. */
public final class DrillCluster implements AutoCloseable {
  private final ScriptRunner scripts;
  private final List<Integer> ports = ScriptRunner.freePorts(4);
  private int webPort = ports.get(0);
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  public DrillCluster(ScriptRunner scripts) {
    this.scripts = scripts;
  }

  public void start(Object... options) {
    List<Object> arguments =
        new ArrayList<>(
            List.of("start", "--port", ports.get(0), "-Djobmanager.rpc.port=" + ports.get(1)));
    arguments.addAll(List.of(options));
    scripts.start("cluster", arguments.toArray()).result();
  }

  /** The options to pass to {@link #start} to get a standby JobManager. */
  public List<Object> standby() {
    return List.of("--standby", ports.get(2), "--zookeeper", ports.get(3));
  }

  /** Kills the leading JobManager with SIGKILL. Later requests go to the standby. */
  public void killJobManager() {
    kill("jobmanager");
    webPort = ports.get(2);
  }

  /** Submits the shipped jar with Flink's own client, and returns the job's id. */
  public String submit(Object... arguments) {
    Object[] all = Stream.concat(Stream.of("submit"), Stream.of(arguments)).toArray();
    return find("JobID (\\w+)", scripts.start("cluster", all).result());
  }

  /** Stops the job with a savepoint, and returns the savepoint's path. */
  public String stopWithSavepoint(String job) {
    return find("Path: (.+)", scripts.start("cluster", "flink", "stop", job).result());
  }

  public int parallelism(String job) {
    return json("/jobs/" + job).at("/vertices/0/parallelism").asInt();
  }

  public int completedCheckpoints(String job) {
    return json("/jobs/" + job + "/checkpoints").at("/counts/completed").asInt();
  }

  /** Whether the job runs again from a checkpoint. A standby answers with errors until it leads. */
  public boolean hasRestored(String job) {
    try {
      return json("/jobs/" + job + "/checkpoints").at("/counts/restored").asInt() > 0
          && json("/jobs/" + job).path("state").asText().equals("RUNNING");
    } catch (IllegalStateException notYet) {
      return false;
    }
  }

  /** Kills, with SIGKILL, a TaskManager that runs one of the tasks of the job. */
  public void killTaskManagerOf(String job) {
    String vertex = json("/jobs/" + job).at("/vertices/0/id").asText();
    String name =
        json("/jobs/" + job + "/vertices/" + vertex).at("/subtasks/0/taskmanager-id").asText();
    kill(name);
  }

  private void kill(String name) {
    Path pidFile = scripts.clusterFolder().resolve("run/" + name + ".pid");
    ProcessHandle.of(Long.parseLong(ScriptRunner.read(pidFile).strip()))
        .orElseThrow()
        .destroyForcibly();
  }

  /** Fetches a path from Flink's web UI or REST API. */
  public String page(String path) {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + webPort + path))
            .timeout(Duration.ofMinutes(1))
            .build();
    HttpResponse<String> response =
        http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
    if (response.statusCode() != 200) {
      throw new IllegalStateException("Flink answered " + path + " with " + response.body());
    }
    return response.body();
  }

  public JsonNode json(String path) {
    try {
      return new ObjectMapper().readTree(page(path));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String find(String pattern, String output) {
    Matcher found = Pattern.compile(pattern).matcher(output);
    if (!found.find()) {
      throw new IllegalStateException("Flink's client said: " + output);
    }
    return found.group(1).strip();
  }

  @Override
  public void close() {
    scripts.start("cluster", "stop").result();
  }
}
