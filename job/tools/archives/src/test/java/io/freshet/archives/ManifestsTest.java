package io.freshet.archives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.freshet.core.text.Durations;
import io.freshet.flink.FreshetJob;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** Checks the deployment files as far as that is possible without Docker or Kubernetes. */
class ManifestsTest {
  private static final Path ROOT = Path.of(System.getProperty("freshet.root"));
  private static final YAMLMapper YAML = new YAMLMapper();

  @Test
  void theFlinkDeploymentFitsTheOperatorsSchema() throws IOException {
    String shared = System.getProperty("freshet.shared", "");
    assumeTrue(!shared.isEmpty(), "needs -Dfreshet.shared");
    JsonNode definition;
    try (InputStream in =
        new GZIPInputStream(
            Files.newInputStream(Path.of(shared, "reference/flinkdeployment-crd.yml.gz")))) {
      definition = YAML.readTree(in).path("spec");
    }
    JsonNode version = definition.at("/versions/0");
    Schema schema =
        SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
            .getSchema(closed(version.at("/schema/openAPIV3Schema/properties/spec")));
    JsonNode deployment = deployment();

    assertThat(deployment.path("apiVersion").asText())
        .isEqualTo(definition.path("group").asText() + "/" + version.path("name").asText());
    assertThat(deployment.path("kind")).isEqualTo(definition.at("/names/kind"));
    assertThat(schema.validate(deployment.path("spec"))).isEmpty();
    ((ObjectNode) deployment.at("/spec/job")).put("upgradeMod", "savepoint").put("state", "on");
    assertThat(schema.validate(deployment.path("spec"))).hasSize(2);
  }

  @Test
  void theFlinkDeploymentStartsThisJobAndUpgradesWithItsState() throws IOException {
    JsonNode job = deployment().at("/spec/job");
    String[] arguments = YAML.convertValue(job.path("args"), String[].class);
    CommandLine parser =
        new CommandLine(FreshetJob.class).registerConverter(Duration.class, Durations::parse);

    assertThat(parser.parseArgs(arguments).hasMatchedOption("--kafka")).isTrue();
    assertThat(job.path("entryClass").asText()).isEqualTo(FreshetJob.class.getName());
    assertThat(job.path("upgradeMode").asText()).isEqualTo("savepoint");
  }

  /**
   * A jar must not lie under a mount, which would hide it. The operator mounts an empty folder on
   * usrlib in standalone mode, and the pod's own volumes have their mount points too.
   */
  @Test
  void theJarIsInTheImageWhereNoVolumeHidesIt() throws IOException {
    JsonNode spec = deployment().path("spec");
    String jar = spec.at("/job/jarURI").asText().replace("local://", "");
    List<String> mounts = new ArrayList<>(spec.findValuesAsText("mountPath"));
    mounts.add("/opt/flink/usrlib");

    assertThat(text("deploy/Dockerfile").replaceFirst("(?s).* AS job", "").lines())
        .anyMatch(line -> line.startsWith("COPY ") && line.endsWith(" " + jar));
    assertThat(mounts).noneMatch(mount -> jar.startsWith(mount + "/"));
  }

  @Test
  void theImagesHaveTheFlinkThatTheJobIsBuiltFor() throws IOException {
    String flink = EnvironmentInformation.getVersion();
    assertThat(text("deploy/Dockerfile")).contains("FROM flink:" + flink + "-java17");
    assertThat(flink)
        .startsWith(
            deployment().at("/spec/flinkVersion").asText().substring(1).replace('_', '.') + ".");
  }

  @Test
  void composeMountsFilesThatExist() throws IOException {
    assertThat(
            Pattern.compile("(?<!\\.)\\./[\\w./-]+")
                .matcher(text("deploy/compose.yaml"))
                .results()
                .map(MatchResult::group))
        .isNotEmpty()
        .allSatisfy(file -> assertThat(ROOT.resolve("deploy").resolve(file)).isRegularFile());
  }

  @Test
  void theManualAndTheRuleTestsCoverEachAlert() throws IOException {
    List<String> alerts =
        YAML.readTree(text("deploy/monitoring/alerts.yml")).findValuesAsText("alert");
    assertThat(text("docs/operations.md")).contains(alerts);
    assertThat(YAML.readTree(text("deploy/monitoring/alerts.test.yml")).findParents("exp_alerts"))
        .extracting(check -> check.path("alertname").asText())
        .containsAll(alerts);
  }

  /** Kubernetes drops a key that the schema does not name, so a misspelt one must fail here. */
  private static JsonNode closed(JsonNode schema) {
    if (schema.has("properties") && !schema.has("x-kubernetes-preserve-unknown-fields")) {
      ((ObjectNode) schema).put("additionalProperties", false);
    }
    schema.path("properties").forEach(ManifestsTest::closed);
    if (schema.has("items")) {
      closed(schema.get("items"));
    }
    return schema;
  }

  private static JsonNode deployment() throws IOException {
    return YAML.readTree(text("deploy/kubernetes/flinkdeployment.yaml"));
  }

  private static String text(String file) throws IOException {
    return Files.readString(ROOT.resolve(file));
  }
}
