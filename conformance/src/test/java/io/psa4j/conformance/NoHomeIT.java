package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.ADD_KEY;
import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** A user without an account, as in a container. The working directory is the point. */
@DisabledOnOs(OS.WINDOWS)
@Tag("outside")
class NoHomeIT extends InAWorkspace {
  @BeforeEach
  void loseTheHome() {
    work.environment.keySet().removeAll(Set.of("HOME", "PSA_STORE", "PSA_ANCHOR"));
    // Unlike the other options, these come last and reach every JVM.
    work.environment.put("_JAVA_OPTIONS", "-Duser.home=?");
    work.environment.put("PSA_PASSWORD", PASSWORD);
  }

  @Test
  void liveStoreIsRefusedAndAFileWorksWithAWarning() throws Exception {
    assertThat(work.psa("init").refused("no home directory", "psa.store and psa.anchor"))
        .doesNotContain("working directory");
    assertThat(work.psaKeytool(ADD_KEY + "k -keystore file.psa").done())
        .contains("may go unnoticed", "psa.anchor");
    assertThat(work.psa("list --keystore file.psa").done()).contains(" aes ");
    work.environment.put("PSA_STRICT_ANCHOR", "true");
    work.psa("list --keystore file.psa").refused("anchor");

    assertThat(work.files()).containsExactly(work.path("file.psa"));
    assertThat(work.path("?")).doesNotExist();
  }

  @Test
  void storeInTheWorkingDirectoryIsNamed() throws Exception {
    Path home = work.path(".").toRealPath().resolve("?");
    work.environment.put("HOME", home.toString());
    work.psa("init").done();
    work.environment.remove("HOME");
    String store = home + "/.local/share/psa4j";
    String anchor = home + "/.local/state/psa4j";

    work.psa("verify").refused("psa.store the path '" + store, "psa.anchor the path '" + anchor);

    work.environment.put("PSA_STORE", store);
    work.environment.put("PSA_ANCHOR", anchor);
    work.psa("verify").done();
  }
}
