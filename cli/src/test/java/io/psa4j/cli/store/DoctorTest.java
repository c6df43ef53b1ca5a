package io.psa4j.cli.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.cli.Machine;
import io.psa4j.cli.OnAMachine;
import io.psa4j.internal.support.Secrets;
import java.io.StringReader;
import java.nio.file.Files;
import java.security.Security;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class DoctorTest extends OnAMachine {
  @Test
  void showsSettingsWithTheirOriginsAndCreatesNothing() throws Exception {
    Machine limited = anotherMachine("psa.quota=64M");

    String report = limited.run(Map.of(), "", "doctor").done();

    assertThat(report)
        .containsPattern("psa.quota +64M \\(from '.*psa.properties'\\)")
        .containsPattern("psa.export +deny \\(from the default\\)")
        .contains("jdk: in use", "bc: in use", "accp: ", "conscrypt: ")
        .contains(limited.store.toString(), "None yet", "on one file system");
    assertThat(limited.store).doesNotExist();
    assertThat(limited.anchor).doesNotExist();
  }

  @Test
  void securityLineFollowsTheLastProviderAndReadsBackAsTheSettingsFile() throws Exception {
    String line = machine.psa("doctor").done().lines().reduce((first, last) -> last).orElseThrow();
    Properties read = new Properties();
    read.load(new StringReader(line));

    int number = Integer.parseInt(line.replaceFirst(".*security.provider.(\\d+)=.*", "$1"));
    assertThat(Security.getProperty("security.provider." + (number - 1))).isNotNull();
    assertThat(Security.getProperty("security.provider." + number)).isNull();
    assertThat(read.values()).containsExactly("PSA " + machine.path("psa.properties"));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anchorThatIsALinkIntoTheStoreIsNotApart() throws Exception {
    Files.createSymbolicLink(
        machine.anchor, Files.createDirectories(machine.store.resolve("inside")));

    assertThat(machine.psa("doctor").refused("1 problem").out())
        .contains("one directory holds both");
  }

  @Test
  void vanishedStoreAndKeyFileBesideItAreProblems() throws Exception {
    Machine careless = anotherMachine("psa.rootKey=file:store/root.key");
    Files.write(Files.createDirectories(careless.store).resolve("root.key"), Secrets.random(32));
    careless.psa("init").done();
    assertThat(careless.psa("doctor").refused("1 problem").out())
        .contains("anchored at generation 1", "inside the store");

    Files.delete(careless.log());

    assertThat(careless.psa("doctor").refused("2 problems").out()).contains("has vanished");
  }
}
