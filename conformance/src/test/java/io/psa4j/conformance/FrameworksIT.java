package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Https;
import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Manual;
import io.psa4j.conformance.apps.Site;
import io.psa4j.conformance.programs.Frameworks;
import io.psa4j.conformance.programs.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The table of {@code docs/servers.md}: programs that know only PKCS12 or PEM, under the agent. */
@Tag("outside")
class FrameworksIT extends WithReferences {
  private static String flag(String part) throws IOException {
    return Manual.page("servers.md")
        .section("Native TLS engines")
        .text()
        .replaceFirst("(?s).*`(-Dio[.]" + part + "[^`]*)`.*", "$1");
  }

  private Child start(String name, String... options) throws IOException {
    return work.java(
        Stream.concat(Stream.of(AGENT), Stream.of(options)).toList(),
        LIBRARIES,
        Frameworks.class,
        name);
  }

  private static Certificate served(int port, String name) throws Exception {
    return Https.handshake(port, name, Identities.trusting(Site.SERVER, Site.CLIENT));
  }

  @ParameterizedTest
  @CsvSource({
    "Tomcat, server.p12",
    "Jetty, server.p12",
    "Netty, server.p12",
    "Netty-PEM, server.pem"
  })
  void server_provesTheKeyAndWritesNothing(String name, String file) throws Exception {
    refer(file, "--alias server");
    byte[] log = Files.readAllBytes(work.path("store/store.log"));

    assertThat(served(portOf(start(name, flag("netty"))), ""))
        .isEqualTo(Site.SERVER.getCertificate());
    assertThat(work.path("store/store.log")).hasBinaryContent(log);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --keystore server.psa"})
  void vertx_choosesByNameAndGoesOnAfterTheKeyIsReplaced(String store) throws Exception {
    refer("server.p12", "--alias server --alias client" + store);
    int port = portOf(start("Vert.x"));

    assertThat(served(port, "client")).isEqualTo(Site.CLIENT.getCertificate());
    Files.writeString(work.path("next.pem"), Identities.pem(Https.NEXT));
    work.psa("import --alias server --replace --yes next.pem" + store).done();

    assertThat(served(port, "server")).isEqualTo(Site.SERVER.getCertificate());
  }

  @ParameterizedTest
  @CsvSource({
    "ZooKeeper, created /hello for CN=server",
    "Kafka, server CN=server client CN=server",
    "Kafka-PEM, server CN=server client CN=server"
  })
  void serverAndItsOwnClient_authenticateEachOther(String name, String result) throws Exception {
    refer("server.p12", "--alias server");
    refer("server.pem", "--alias server");

    assertThat(start(name).done()).contains(result);
  }

  @Test
  void grpc_needsItsOwnFlag() throws Exception {
    refer("server.p12", "--alias server");

    assertThat(start("gRPC", flag("grpc")).done()).contains("called");
    Child.Result without = start("gRPC", flag("netty")).finish();
    assertThat(without.exit()).as(without.output()).isEqualTo(1);
    assertQuoted(without.output());
  }

  @Test
  void nettysNativeEngine_failsAsTheManualSays() throws Exception {
    refer("server.pem", "--alias server");

    assertQuoted(start("Netty-PEM").finish().output());
  }

  private static void assertQuoted(String output) throws IOException {
    assertThat(Manual.page("servers.md").section("Native TLS engines").quotations())
        .as(output)
        .anyMatch(output::contains);
  }

  @Test
  void tokenLibraries_signWithPssUnlessTheProviderIsLast() throws Exception {
    refer("server.p12", "--alias server --alias client --alias signer");
    KeyStore live = site.open("PSA-ITS");
    live.setKeyEntry("aes", new SecretKeySpec(new byte[32], "AES"), null, null);
    live.setKeyEntry("hmac", new SecretKeySpec(new byte[32], "HmacSHA256"), null, null);

    assertThat(work.java(List.of(AGENT), LIBRARIES, Tokens.class).done().lines())
        .hasSize(11)
        .allSatisfy(
            line ->
                assertThat(line)
                    .contains(line.matches("jjwt (A256|EdDSA).*") ? ": fails" : ": true"));
    assertThat(work.java(List.of(AGENT, "-Dpsa.position=last"), LIBRARIES, Tokens.class).done())
        .contains("jjwt PS256: fails", "jjwt ES256: true");
  }
}
