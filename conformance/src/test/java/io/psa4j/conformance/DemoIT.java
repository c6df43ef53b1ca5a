package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DemoIT extends InAWorkspace {
  @Test
  @Tag("outside")
  void demoIn128Megabytes_ignoresTheUsersSettingsAndLeavesNothing() throws Exception {
    Path scratch = Files.createDirectory(work.path("tmp"));
    work.environment.merge("JAVA_OPTS", " -Xmx128m -Djava.io.tmpdir=tmp", String::concat);
    work.environment.put("PSA_PASSWORD", PASSWORD);
    work.environment.put("PSA_EXPORT", "allow");
    for (String name :
        List.of("ROOT_KEY", "CLIENT_ID", "QUOTA", "RECOVERY_COPY", "STRICT_ANCHOR")) {
      work.environment.put("PSA_" + name, "nonsense");
    }
    work.environment.put("PSA_PROTECTED_STORE", work.path("protected").toString());

    String output = work.psa("demo").done();

    assertThat(output)
        .containsSubsequence(
            "TLSv1.3",
            "200 Hello",
            "getEncoded() returns null",
            "Refused, NOT_PERMITTED",
            "Refused, NOT_PERMITTED",
            "rolled back",
            "Done")
        .doesNotContain(PASSWORD);
    assertThat(scratch).isEmptyDirectory();
    assertThat(work.files()).isEmpty();
    assertThat(work.path("store")).doesNotExist();
    assertThat(work.path("anchor")).doesNotExist();
  }
}
