package io.freshet.gateway;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.freshet.gateway.command.GatewayOptions;
import org.junit.jupiter.api.Test;

/** A transport is one package, and one line in {@link GatewayOptions} that registers it. */
class TransportBoundaryTest {
  private static final JavaClasses GATEWAY =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.freshet.gateway");
  private static final String MQTT = "io.freshet.gateway.mqtt";

  @Test
  void onlyTheRegisteringFieldDependsOnTheMqttPackage() {
    assertThat(
            GATEWAY.stream()
                .filter(type -> !type.getPackageName().equals(MQTT))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().equals(MQTT))
                .map(use -> use.getDescription()))
        .singleElement()
        .asString()
        .startsWith("Field <" + GatewayOptions.class.getName() + ".mqtt> has type");
  }

  @Test
  void onlyTheMqttPackageUsesTheMqttClient() {
    noClasses()
        .that()
        .resideOutsideOfPackage(MQTT)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("com.hivemq..")
        .check(GATEWAY);
  }

  @Test
  void aTransportKnowsNothingOfSlotClocksReceiptsOrKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(MQTT, "..gateway.topic", "..gateway.transport")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "io.freshet.gateway",
            "..gateway.clock",
            "..gateway.device",
            "io.freshet.core.message",
            "io.freshet.kafka")
        .check(GATEWAY);
  }
}
