package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Https;
import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Manual;
import io.psa4j.conformance.apps.Recipes;
import io.psa4j.conformance.apps.Server;
import io.psa4j.conformance.apps.Site;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.security.KeyStore;
import java.security.Security;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Isolated;

@Isolated("It changes the JVM's list of providers.")
@Tag("outside")
class ReplacedKeyIT extends InAWorkspace {
  @AfterEach
  void unregister() {
    Security.removeProvider(PsaProvider.NAME);
  }

  @Test
  void keyReplacedByAnotherProcess_givesWayUnderPkixAndServesUnderSunX509UntilDestroyed()
      throws Exception {
    Site site = new Site(work.path(""));
    Security.addProvider(site.provider());
    KeyStore next = Identities.holding();
    next.setEntry("server", Https.NEXT, new KeyStore.PasswordProtection(Site.password()));
    Site.save(next, work.path("next.p12"));
    Recipes recipes = new Recipes(site, "PSA-ITS", "clients.p12");
    SslContextFactory.Server sunX509 = recipes.jetty();
    sunX509.setKeyManagerFactoryAlgorithm("SunX509");

    try (Server following = Server.jetty(recipes.jetty());
        Server holding = Server.jetty(sunX509)) {
      assertThat(Https.call(following.port())).isEqualTo("CN=server serves CN=client");
      assertThat(Https.call(holding.port())).isEqualTo("CN=server serves CN=client");

      Shell.run(
              work,
              "psa keytool -importkeystore -noprompt -srckeystore next.p12 -srcstorepass:env"
                  + " P12_PASSWORD")
          .done();

      Child.await(
          "the next key", () -> Https.call(following.port()).equals("CN=next serves CN=client"));
      assertThat(Https.call(holding.port())).isEqualTo("CN=server serves CN=client");

      Shell.run(
              work,
              Manual.page("servers.md").section("Renewing").blocks("sh").get(1).strip() + " --yes")
          .done();

      assertThat(Https.call(following.port())).isEqualTo("CN=next serves CN=client");
      Child.await("the end of the old key", () -> fails(holding));
    }
  }

  private static boolean fails(Server server) throws Exception {
    try {
      Https.call(server.port());
      return false;
    } catch (IOException e) {
      return true;
    }
  }
}
