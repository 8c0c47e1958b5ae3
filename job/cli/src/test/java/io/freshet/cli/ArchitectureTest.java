package io.freshet.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.flink.KafkaJob;
import java.time.Clock;
import java.util.stream.Stream;
import org.apache.flink.annotation.Public;
import org.apache.flink.annotation.PublicEvolving;
import org.apache.flink.streaming.api.windowing.triggers.TriggerResult;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The direction of imports, and the rules that Maven's modules cannot keep. */
class ArchitectureTest {
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("-tests.jar"))
          .importPackages("io.freshet");
  private static final String V1 = "io.freshet.upgrade.v1";
  private static final JavaClasses CORE = ALL.that(resideInAPackage("io.freshet.core.."));

  @ParameterizedTest
  @CsvSource({
    "core, ''",
    "kafka, core",
    "traces, core",
    "analysis, core traces",
    "program, core kafka",
    "embedded, core program",
    "gateway, core kafka program",
    "flink, core kafka program",
    "upgrade, core program flink embedded",
    "cli, core kafka program traces analysis embedded flink gateway upgrade"
  })
  void importsRunTowardCore(String module, String allowed) {
    String[] packages =
        Stream.of((module + " " + allowed).strip().split(" ", -1))
            .map(name -> "io.freshet." + name + "..")
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage("io.freshet." + module + "..")
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.freshet..").and(resideOutsideOfPackages(packages)))
        .check(ALL);
  }

  /** Each package is a step of the paper or of the job, and uses only the steps before it. */
  @ParameterizedTest
  @CsvSource({
    "cost, index policy rank schedule sequence",
    "index, policy rank schedule sequence",
    "policy, rank schedule sequence",
    "rank, schedule sequence",
    "schedule, sequence"
  })
  void coreIsLayeredFromCostsToTheSequencer(String layer, String above) {
    noClasses()
        .that()
        .resideInAPackage("io.freshet.core." + layer + "..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            Stream.of(above.split(" ", -1))
                .map(name -> "io.freshet.core." + name)
                .toArray(String[]::new))
        .check(CORE);
  }

  @Test
  void theFormatsOfTheFirstReleaseStayInOnePackage() {
    classes().that().haveSimpleNameContaining("V1").should().resideInAPackage(V1).check(ALL);
    noClasses()
        .that()
        .resideOutsideOfPackages("io.freshet.upgrade..", "io.freshet.cli.audit")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(V1)
        .check(ALL);
  }

  @Test
  void theJobIsGivenItsClockInOnePlace() {
    noClasses()
        .that()
        .resideInAPackage("io.freshet.flink..")
        .and()
        .doNotBelongToAnyOf(KafkaJob.class)
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(Clock.class, "systemUTC")
        .check(ALL);
  }

  @Test
  void everyHeapLimitComesFromTheAllowance() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(HeapAllowance.class)
        .should()
        .callMethod(Runtime.class, "maxMemory")
        .check(ALL);
  }

  @Test
  void theGatewayAndWhatItUsesKnowNothingOfFlink() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "io.freshet.core..",
            "io.freshet.kafka..",
            "io.freshet.program..",
            "io.freshet.gateway..",
            "io.freshet.traces..",
            "io.freshet.analysis..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.flink..")
        .check(ALL);
  }

  /** The embedded cluster is exempt: it always runs on the Flink that it was built with. */
  @Test
  void onlyOnePackageOfTheJobUsesFlinksInternals() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.freshet.flink.internals", "io.freshet.embedded")
        .should()
        .dependOnClassesThat(
            resideInAPackage("org.apache.flink..")
                .and(describe("are no public API", type -> !isPublicApi(type))))
        .check(ALL);
  }

  private static boolean isPublicApi(JavaClass type) {
    // Every public trigger returns this enum, which Flink has left without an annotation.
    return type.isEquivalentTo(TriggerResult.class)
        || type.isAnnotatedWith(Public.class)
        || type.isAnnotatedWith(PublicEvolving.class)
        || type.getEnclosingClass().filter(ArchitectureTest::isPublicApi).isPresent();
  }

  @Test
  void coreTouchesNoFilesOrNetwork() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.net..", "org.apache.kafka..")
        .check(CORE);
  }

  @Test
  void coreHasNoClockOrDice() {
    noClasses()
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(Math.class, "random")
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching("java\\.time\\.(Clock|Instant)|java\\.util\\..*Random")
        .check(CORE);
  }
}
