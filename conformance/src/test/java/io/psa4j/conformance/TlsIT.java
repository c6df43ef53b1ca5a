package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.spec.PsaAttributes;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TlsIT {
  private static final List<String> KINDS = List.of("RSA", "EC", "Ed25519");

  /** For each store type and kind of key, a store with one such key from keytool. */
  @TempDir static Path stores;

  @TempDir Path temporary;
  private Workspace work;

  @BeforeAll
  static void generateKeys() throws Exception {
    for (String kind : KINDS) {
      try (Workspace file = storeOf(StoreType.FILE, kind);
          Workspace live = storeOf(StoreType.LIVE, kind)) {
        file.addKeyPair(StoreType.FILE, kind, kind).done();
        live.addKeyPair(StoreType.LIVE, kind, kind).done();
        writeSettings(file);
        writeSettings(live);
      }
    }
  }

  private static Workspace storeOf(StoreType type, String kind) throws IOException {
    return new Workspace(stores.resolve(type + "-" + kind));
  }

  private static void writeSettings(Workspace store) throws IOException {
    Files.write(store.path("psa.properties"), List.of("psa.store=store", "psa.anchor=anchor"));
  }

  @BeforeEach
  void createWorkspace() throws IOException {
    work = new Workspace(temporary);
  }

  @AfterEach
  void closeWorkspace() {
    work.close();
  }

  @ParameterizedTest
  @CsvSource({"FILE, last", "FILE, first", "LIVE, last", "LIVE, first"})
  @Tag("outside")
  void everyKindOfKey_authenticatesBothSides(StoreType type, String position) throws Exception {
    List<Path> folders = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    for (String kind : KINDS) {
      folders.add(storeOf(type, kind).path(""));
      expected.add(position);
      for (String manager : List.of("SunX509", "PKIX")) {
        expected.add(manager + " " + handshake("TLSv1.2", kind));
        expected.add(manager + " " + handshake("TLSv1.3", kind));
      }
    }

    String output = withCode(position, type, "TLSv1.2,TLSv1.3", folders).done();

    assertThat(output.lines()).containsExactlyElementsOf(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "FILE, last, RSA", "FILE, first, EC", "FILE, first, Ed25519",
    "LIVE, first, RSA", "LIVE, last, EC", "LIVE, last, Ed25519"
  })
  void propertiesAlone_authenticateBothSides(StoreType type, String position, String kind)
      throws Exception {
    List<String> options = properties(type, kind, position);
    Path trusted = storeOf(type, kind).path("keys.psa");
    if (type == StoreType.LIVE) {
      work.sharedPsa("placeholder live.ref", "").done();
      trusted = work.path("live.ref");
    }
    options.add("-Djavax.net.ssl.trustStore=" + trusted);
    options.add("-Djavax.net.ssl.trustStoreType=" + type.jcaName);

    assertThat(work.java(options, TlsWithoutCode.class, "both").done().lines())
        .containsExactly(
            "first provider " + (position.equals("first") ? "PSA" : "SUN"),
            handshake("TLSv1.2", kind),
            handshake("TLSv1.3", kind));
  }

  @ParameterizedTest
  @EnumSource
  void oneRsaKey_servesAPssClientAndAPkcs1Client(StoreType type) throws Exception {
    KeyStore trust = KeyStore.getInstance("JKS");
    trust.load(null, null);
    trust.setCertificateEntry("server", storeOf(type, "RSA").open(type).getCertificate("RSA"));
    try (OutputStream out = Files.newOutputStream(work.path("trust.jks"))) {
      trust.store(out, PASSWORD.toCharArray());
    }
    String trusting = "-Djavax.net.ssl.trustStore=trust.jks";
    String pkcs1Only = "-Djdk.tls.client.SignatureSchemes=rsa_pkcs1_sha256,rsa_pkcs1_sha384";
    Child server = serve(type, "RSA", 2);
    String port = portOf(server);

    // TLS 1.3 has no RSA handshake signature but PSS.
    assertThat(work.java(List.of(trusting), TlsWithoutCode.class, "call", port, "TLSv1.3").done())
        .contains("server CN=RSA");
    assertThat(
            work.java(List.of(trusting, pkcs1Only), TlsWithoutCode.class, "call", port, "TLSv1.2")
                .done())
        .contains("TLS_ECDHE_RSA_", "server CN=RSA");
    server.done();
  }

  @ParameterizedTest
  @CsvSource({
    "FILE, RSA, -tls1_3, -tls1_2 -sigalgs RSA+SHA256:RSA+SHA384",
    "LIVE, RSA, -tls1_3, -tls1_2 -sigalgs RSA+SHA256:RSA+SHA384",
    "FILE, EC, -tls1_3, -tls1_2",
    "LIVE, Ed25519, -tls1_3, -tls1_2"
  })
  @Tag("outside")
  void openssl_completesHandshakes(StoreType type, String kind, String first, String second)
      throws Exception {
    Workspace.require("openssl");
    byte[] certificate = storeOf(type, kind).open(type).getCertificate(kind).getEncoded();
    Files.write(
        work.path("server.pem"),
        List.of(
            "-----BEGIN CERTIFICATE-----",
            Base64.getMimeEncoder().encodeToString(certificate),
            "-----END CERTIFICATE-----"));
    Child server = serve(type, kind, 2);
    String connect =
        "s_client -CAfile server.pem -verify_return_error -ign_eof -connect 127.0.0.1:";

    for (String options : List.of(first, second)) {
      assertThat(
              work.start(List.of("openssl"), connect + portOf(server) + " " + options)
                  .type("?")
                  .done())
          .contains("Verification: OK", "New, TLSv1." + (options.equals(first) ? 3 : 2));
    }
    server.done();
  }

  @ParameterizedTest
  @CsvSource({"FILE, last, true", "FILE, first, false", "LIVE, first, true", "LIVE, last, false"})
  void keyLimitedToOneSchemeAndHash_handshakesByNegotiation(
      StoreType type, String position, boolean pss) throws Exception {
    // Neither is JSSE's first choice, which is PSS with SHA-256.
    Algorithm only =
        pss ? Algorithm.rsaPss(Algorithm.SHA_384) : Algorithm.rsaPkcs1v15Sign(Algorithm.SHA_512);
    KeyAttributes policy =
        KeyAttributes.empty().withUsage(KeyUsage.SIGN_MESSAGE).withAlgorithm(only);
    KeyStore source = storeOf(type, "RSA").open(type);
    KeyStore keys = work.open(type);
    keys.setEntry(
        "limited",
        new KeyStore.PrivateKeyEntry(
            (PrivateKey) source.getKey("RSA", null),
            source.getCertificateChain("RSA"),
            Set.of(new PsaAttributes(policy))),
        null);
    work.save(type, keys);
    writeSettings(work);
    PrivateKey limited = (PrivateKey) keys.getKey("limited", null);
    assertThatThrownBy(() -> InAWorkspace.sign(keys, limited, "SHA256withRSA"))
        .isInstanceOf(InvalidKeyException.class);

    String protocols = pss ? "TLSv1.2,TLSv1.3" : "TLSv1.2";
    List<String> arguments = List.of(position, type.jcaName, protocols, work.path("").toString());
    String output = work.shared(TlsWithCode.class.getName(), arguments, PASSWORD).done();

    assertThat(output.lines().skip(1))
        .hasSize(pss ? 4 : 2)
        .allMatch(line -> line.endsWith("server CN=RSA client CN=RSA"));
  }

  private static String handshake(String protocol, String kind) {
    return protocol + " server CN=" + kind + " client CN=" + kind;
  }

  private Child withCode(String position, StoreType type, String protocols, List<Path> folders)
      throws IOException {
    Object[] arguments =
        Stream.concat(Stream.of(position, type.jcaName, protocols), folders.stream()).toArray();
    return work.java(List.of(), TlsWithCode.class, arguments).type(PASSWORD);
  }

  private Child serve(StoreType type, String kind, int calls) throws IOException {
    return work.java(properties(type, kind, "last"), TlsWithoutCode.class, "serve", calls);
  }

  private static String portOf(Child server) throws Exception {
    return server.awaitOutput(" is the port").replaceFirst("(?s) .*", "");
  }

  /** Returns the options that register the provider and name the key store. */
  private List<String> properties(StoreType type, String kind, String position) throws IOException {
    Workspace store = storeOf(type, kind);
    List<String> providers =
        new ArrayList<>(Stream.of(Security.getProviders()).map(Provider::getName).toList());
    providers.add(
        position.equals("first") ? 0 : providers.size(), "PSA " + store.path("psa.properties"));
    Files.write(
        work.path("java.security"),
        IntStream.range(0, providers.size())
            .mapToObj(i -> "security.provider." + (i + 1) + "=" + providers.get(i))
            .toList());
    work.environment.put("PSA_PASSWORD", PASSWORD);
    return new ArrayList<>(
        List.of(
            "-Djava.security.properties=java.security",
            "-Djavax.net.ssl.keyStoreType=" + type.jcaName,
            "-Djavax.net.ssl.keyStore="
                + (type == StoreType.FILE ? store.path("keys.psa") : "NONE")));
  }
}
