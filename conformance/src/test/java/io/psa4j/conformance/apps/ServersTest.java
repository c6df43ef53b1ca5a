package io.psa4j.conformance.apps;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.http.HttpClient;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tomcat, Jetty and Netty answer the JDK's HttpClient. Neither side's key can be exported. */
@Execution(ExecutionMode.SAME_THREAD) // Tomcat sets system properties.
@Tag("outside")
class ServersTest extends WithProviderLast {
  @ParameterizedTest
  @CsvSource({
    "Tomcat, PSA", "Tomcat, PSA-ITS",
    "Jetty, PSA", "Jetty, PSA-ITS",
    "Netty, PSA", "Netty, PSA-ITS"
  })
  void recipe_authenticatesBothSidesAndWritesNothing(String name, String type) throws Exception {
    byte[] liveStore = Files.readAllBytes(site.path("store/store.log"));
    Recipes recipes = new Recipes(site, type, "clients.p12");
    HttpClient client = new Recipes(site, type, "servers.p12").httpClient();

    try (Server server =
        switch (name) {
          case "Tomcat" -> Server.tomcat(recipes.tomcat(), site.path("tomcat"));
          case "Jetty" -> Server.jetty(recipes.jetty());
          default -> Server.netty(recipes.netty());
        }) {
      Https.assertRefusesAClientWithoutCertificate(server.port());
      assertThat(Https.call(client, server.port())).isEqualTo("CN=server serves CN=client");
    }
    assertThat(site.path("store/store.log")).hasBinaryContent(liveStore);
  }
}
