package io.freshet.gateway;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.freshet.gateway.command.GatewayOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A transport is one package, and one line in {@link GatewayOptions} that registers it. */
class TransportBoundaryTest {
  private static final JavaClasses GATEWAY =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.freshet.gateway");

  @ParameterizedTest
  @ValueSource(strings = {"mqtt", "modbus"})
  void onlyTheRegisteringFieldDependsOnATransportsPackage(String name) {
    String own = "io.freshet.gateway." + name;
    assertThat(
            GATEWAY.stream()
                .filter(type -> !type.getPackageName().equals(own))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getPackageName().equals(own))
                .map(use -> use.getDescription()))
        .singleElement()
        .asString()
        .startsWith("Field <" + GatewayOptions.class.getName() + "." + name + "> has type");
  }

  @ParameterizedTest
  @CsvSource({"mqtt, com.hivemq..", "modbus, com.digitalpetri..", "modbus, com.fazecast.."})
  void onlyATransportsPackageUsesItsLibrary(String name, String library) {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.freshet.gateway." + name)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(GATEWAY);
  }

  @Test
  void aTransportKnowsNothingOfSlotClocksReceiptsOrKafka() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..gateway.mqtt", "..gateway.modbus", "..gateway.topic", "..gateway.transport")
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
