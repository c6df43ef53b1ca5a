package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Https;
import io.psa4j.conformance.apps.Jars;
import io.psa4j.conformance.apps.Site;
import java.nio.file.Files;
import java.security.KeyStore;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** An executable jar that knows nothing of psa4j, with the store types and the module path. */
@Tag("outside")
class SpringBootIT extends InAWorkspace {
  private static final String TEST_PROPERTIES =
      """
      server.address=127.0.0.1
      server.port=0
      spring.ssl.bundle.watch.file.quiet-period=50ms
      """;

  private Site site;

  @Test
  void file_authenticatesBothSides() throws Exception {
    assertAuthenticates(start(properties().get(0)));
  }

  @Test
  void liveStore_authenticatesBothSidesAndReloadsAReplacedKey() throws Exception {
    int port = start(String.join("", properties()));
    assertAuthenticates(port);

    KeyStore live = site.open("PSA-ITS");
    live.setEntry("previous", live.getEntry("server", null), null);
    live.setEntry("server", Https.NEXT, null);
    assertThat(Https.call(port)).isEqualTo("CN=server serves CN=client");

    Shell.run(work, "touch live.ref").done();
    Child.await("the next key", () -> Https.call(port).equals("CN=next serves CN=client"));
  }

  private static List<String> properties() {
    return List.of(
"""
server.ssl.bundle=web
server.ssl.client-auth=need
spring.ssl.bundle.jks.web.keystore.type=PSA
spring.ssl.bundle.jks.web.keystore.location=file:server.psa
spring.ssl.bundle.jks.web.key.alias=server
spring.ssl.bundle.jks.web.truststore.location=file:clients.p12
spring.ssl.bundle.jks.web.truststore.password=${TRUST_PASSWORD}
""",
"""
spring.ssl.bundle.jks.web.keystore.type=PSA-ITS
spring.ssl.bundle.jks.web.keystore.location=file:live.ref
spring.ssl.bundle.jks.web.reload-on-update=true
""");
  }

  /** Returns the port. */
  private int start(String properties) throws Exception {
    site = new Site(work.path(""));
    byte[] liveStore = Files.readAllBytes(work.path("store/store.log"));
    Jars.springBoot(work.path("app.jar"));
    Files.writeString(work.path("application.properties"), properties + TEST_PROPERTIES);
    String command =
        "echo security.provider.13=PSA > psa.security; java -Djava.security.properties=psa.security"
            + " --module-path \"$(dirname \"$PSA_JAR\")\" -jar app.jar";

    String output = Shell.run(work, command).awaitOutput("Started SpringApp");

    assertThat(work.path("store/store.log")).hasBinaryContent(liveStore);
    return Integer.parseInt(output.replaceFirst("(?s).*started on port (\\d+).*", "$1"));
  }

  private static void assertAuthenticates(int port) throws Exception {
    Https.assertRefusesAClientWithoutCertificate(port);
    assertThat(Https.call(port)).isEqualTo("CN=server serves CN=client");
  }
}
