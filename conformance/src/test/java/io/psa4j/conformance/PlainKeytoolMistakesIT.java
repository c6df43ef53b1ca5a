package io.psa4j.conformance;

import static io.psa4j.conformance.StoreType.FILE;
import static io.psa4j.conformance.StoreType.LIVE;
import static io.psa4j.conformance.Workspace.ADD_KEY;
import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The JDK's own keytool, which tells psa4j neither its file nor why it has a password. */
@Tag("outside")
class PlainKeytoolMistakesIT extends InAWorkspace {
  private static final String TWICE = PASSWORD + "\n" + PASSWORD + "\n";

  @Test
  void passwordTypedForANewPlaceholder_doesNotBecomeTheLiveStores() throws Exception {
    work.addKeyHere(LIVE, "first");
    work.environment.put("PSA_PASSWORD", PASSWORD);

    work.keytool(ADD_KEY + "second -storetype PSA-ITS -keystore new.ref")
        .type("changeit\nchangeit\n")
        .refused("its password stays");

    assertThat(work.aliases(LIVE)).containsExactlyInAnyOrder("first", "second");
  }

  @Test
  void twoThatCreateOneFile_reportTheLostStoreWithTheWayBack() throws Exception {
    createAtOnce("keys.psa");

    String warning = work.keytool(FILE, "-list").done();

    assertThat(warning).contains("slow", "has overwritten it");
    String step = warning.replaceFirst("(?s).*'psa (recover [^']*) FILE'.*", "$1 rescued.psa");
    work.environment.put("PSA_PASSWORD", PASSWORD);
    assertThat(work.sharedPsa(step, "").done()).containsPattern("Comes: +quick");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void twoThatCreateTwoFiles_raiseNoAlarm() throws Exception {
    createAtOnce("other.psa");

    assertThat(work.keytool(FILE, "-list").done()).contains("slow").doesNotContain("recover");
  }

  private void createAtOnce(String quickFile) throws Exception {
    Child slow = work.keytool(ADD_KEY + "slow" + FILE.options());
    slow.awaitOutput("password");
    work.keytool(
            ADD_KEY + "quick -storetype PSA -keystore " + quickFile + " -storepass " + PASSWORD)
        .done();
    slow.type(TWICE).done();
  }
}
