package io.freshet.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.Checkout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LauncherTest {

  /**
   * Runs the launcher in a fake checkout with empty jars, where "java" only prints its arguments.
   */
  @Test
  void aCheckoutThatWasUpdatedRunsItsOwnVersion(@TempDir Path checkout) throws Exception {
    for (String file : List.of("pom.xml", "deploy/freshet", "deploy/common.sh")) {
      Files.createDirectories(checkout.resolve(file).getParent());
      Files.copy(Checkout.file(file), checkout.resolve(file));
    }
    Path pom = checkout.resolve("pom.xml");
    Files.writeString(pom, Files.readString(pom).replaceFirst("<version>[^<]+", "<version>5.0.0"));
    Files.setLastModifiedTime(pom, FileTime.fromMillis(0));
    Path target = Files.createDirectories(checkout.resolve("job/cli/target"));
    for (String version : List.of("4.0.0", "5.0.0", "6.0.0")) {
      Files.createFile(target.resolve("freshet-cli-" + version + ".jar"));
    }
    Files.writeString(
        target.resolve("classpath.txt"),
        checkout.toRealPath() + "/job/core/target/freshet-core-5.0.0.jar");
    Path java = Files.createDirectories(checkout.resolve("jdk/bin")).resolve("java");
    assertThat(Files.writeString(java, "#!/bin/sh\necho \"$@\"\n").toFile().setExecutable(true))
        .isTrue();

    ProcessBuilder launcher = new ProcessBuilder("bash", checkout + "/deploy/freshet");
    launcher.environment().put("JAVA_HOME", checkout + "/jdk");
    String arguments = new String(launcher.start().getInputStream().readAllBytes(), UTF_8);

    assertThat(arguments).contains("freshet-cli-5.0.0.jar").doesNotContain("4.0.0", "6.0.0");
  }
}
