package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Jars;
import io.psa4j.conformance.apps.Manual;
import io.psa4j.conformance.apps.Site;
import java.util.List;
import org.junit.jupiter.api.Test;

class JarsignerIT extends InAWorkspace {
  /** {@link KeytoolOptionsIT} signs with EC in both types. */
  @Test
  void rsaAndEd25519InBothTypes_signAJarThatAJdkWithoutUsVerifies() throws Exception {
    new Site(work.path(""));
    Jars.plain(work.path("app.jar"), Loopback.class);
    Site.save(Identities.trusting(Site.CLIENT, Site.SIGNER), work.path("trusted.p12"));
    String live =
        Manual.page("keytool-and-tls.md")
                .text()
                .lines()
                .filter(line -> line.startsWith("jarsigner -J"))
                .findFirst()
                .orElseThrow()
                .replace("app.jar", "-storepass:env PSA_PASSWORD app.jar")
            + "\n";
    String file = live.replace("live.ref -storetype PSA-ITS", "server.psa -storetype PSA");
    assertThat(live).isNotEqualTo(file);

    Shell.run(
            work,
            file.replace("app.jar signer", "-sigfile FILE-ED app.jar signer")
                + file.replace("app.jar signer", "-sigfile FILE-RSA app.jar client")
                + live.replace("app.jar signer", "-sigfile LIVE-ED app.jar signer")
                + live.replace("app.jar signer", "-sigfile LIVE-RSA app.jar client"))
        .done();

    String report =
        work.tool(
                "jarsigner",
                List.of("-storepass", Site.PASSWORD),
                "-verify -strict -verbose -keystore trusted.p12 app.jar")
            .done();
    assertThat(report).contains("jar verified.");
    assertThat(report.lines().filter(line -> line.startsWith("- Signed by")))
        .containsExactlyInAnyOrder(
            "- Signed by \"CN=signer\"",
            "- Signed by \"CN=signer\"",
            "- Signed by \"CN=client\"",
            "- Signed by \"CN=client\"");
  }
}
