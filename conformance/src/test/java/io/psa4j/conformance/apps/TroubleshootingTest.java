package io.psa4j.conformance.apps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.AESDecrypter;
import com.nimbusds.jose.crypto.RSASSASigner;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.nio.file.Files;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAPrivateKey;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.apache.catalina.connector.Connector;
import org.apache.tomcat.util.net.SSLHostConfig;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Each mistake gives an error that {@code docs/troubleshooting.md} quotes in the right section. */
@Execution(ExecutionMode.SAME_THREAD) // Tomcat sets system properties.
@Tag("outside")
class TroubleshootingTest extends WithProviderLast {
  private static final X509Certificate CERTIFICATE = (X509Certificate) Site.SERVER.getCertificate();

  private static PrivateKey ec;
  private static PrivateKey rsa;
  private static SecretKey aes;

  @BeforeAll
  static void readKeys() throws Exception {
    KeyStore store = site.open("PSA");
    store.setKeyEntry("aes", new SecretKeySpec(new byte[32], "AES"), null, null);
    ec = (PrivateKey) store.getKey("server", null);
    rsa = (PrivateKey) store.getKey("client", null);
    aes = (SecretKey) store.getKey("aes", null);
  }

  private record Mistake(String name, ThrowingCallable call) {}

  private static Stream<DynamicTest> quotedIn(String heading, Mistake... mistakes)
      throws Exception {
    List<String> quotations = Manual.page("troubleshooting.md").section(heading).quotations();
    return Stream.of(mistakes)
        .map(
            mistake ->
                dynamicTest(
                    mistake.name(),
                    () -> {
                      List<String> messages = new ArrayList<>();
                      for (var e = catchThrowable(mistake.call()); e != null; e = e.getCause()) {
                        messages.add(String.valueOf(e.getMessage()));
                      }
                      assertThat(messages)
                          .as(mistake.name())
                          .anyMatch(message -> quotations.stream().anyMatch(message::contains));
                    }));
  }

  @TestFactory
  Stream<DynamicTest> wrongType_isExplained() throws Exception {
    return quotedIn(
        "The provider is not found",
        new Mistake("as PKCS12", () -> load("PKCS12", Site.password())),
        new Mistake("as JKS", () -> load("JKS", Site.password())));
  }

  @TestFactory
  Stream<DynamicTest> wantingTheBytes_isExplained() throws Exception {
    return quotedIn(
        "Code that calls getEncoded",
        new Mistake("a new spec", () -> new SecretKeySpec(aes.getEncoded(), "AES")),
        new Mistake("a cast", () -> assertThat(((RSAPrivateKey) rsa).getModulus()).isPositive()),
        new Mistake(
            "Netty with a key",
            () ->
                SslContextBuilder.forServer(ec, CERTIFICATE).sslProvider(SslProvider.JDK).build()),
        new Mistake(
            "Bouncy Castle's provider",
            () ->
                new JcaContentSignerBuilder("SHA256withECDSA")
                    .setProvider(new BouncyCastleProvider())
                    .build(ec)),
        new Mistake("Nimbus's key wrap", () -> new AESDecrypter(aes)));
  }

  @TestFactory
  Stream<DynamicTest> choosingTooEarly_isExplained() throws Exception {
    return quotedIn(
        "The JCA chose another provider",
        new Mistake(
            "PS256",
            () -> new RSASSASigner(rsa).sign(new JWSHeader(JWSAlgorithm.PS256), new byte[1])),
        new Mistake(
            "Signature",
            () -> {
              Signature signature = Signature.getInstance("SHA256withECDSA");
              signature.initVerify(CERTIFICATE);
              signature.initSign(ec);
            }),
        new Mistake(
            "RSA",
            () -> {
              Cipher cipher = Cipher.getInstance("RSA/ECB/PKCS1Padding");
              cipher.init(Cipher.ENCRYPT_MODE, Site.CLIENT.getCertificate());
              cipher.init(Cipher.DECRYPT_MODE, rsa);
            }),
        new Mistake(
            "AES",
            () -> {
              Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
              assertThat(cipher.getBlockSize()).isEqualTo(16);
              cipher.init(Cipher.ENCRYPT_MODE, aes);
            }),
        new Mistake(
            "Mac",
            () -> {
              Mac mac = Mac.getInstance("HmacSHA256");
              assertThat(mac.getMacLength()).isEqualTo(32);
              mac.init(aes);
            }));
  }

  @TestFactory
  Stream<DynamicTest> serverThatDoesNotStart_isExplained() throws Exception {
    return quotedIn(
        "Servers",
        new Mistake("no password", () -> load("PSA", null).aliases()),
        new Mistake("no trust store type", () -> jetty(tls -> tls.setTrustStoreType(null))),
        new Mistake("no file", () -> jetty(tls -> tls.setKeyStorePath("NONE"))));
  }

  @TestFactory
  Stream<DynamicTest> failingHandshake_isExplained() throws Exception {
    return quotedIn(
        "The server starts, and every handshake fails",
        new Mistake("a capital in the alias", () -> jetty(tls -> tls.setCertAlias("Server"))),
        new Mistake("Tomcat with PKIX", () -> tomcat(host -> host.setKeyManagerAlgorithm("PKIX"))));
  }

  @TestFactory
  Stream<DynamicTest> liveStoreAsNettysScratch_isExplained() throws Exception {
    return quotedIn("Scratch stores", new Mistake("PSA-ITS", () -> nettyClient("PSA-ITS")));
  }

  @Test
  void fileTypeAsNettysScratch_takesAnOpaqueKeyAndWritesNothing() throws Exception {
    byte[] liveStore = Files.readAllBytes(site.path("store/store.log"));
    nettyClient("PSA");
    assertThat(site.path("store/store.log")).hasBinaryContent(liveStore);
  }

  private static void nettyClient(String scratchType) throws Exception {
    SslContextBuilder.forClient()
        .sslProvider(SslProvider.JDK)
        .keyStoreType(scratchType)
        .keyManager(ec, CERTIFICATE)
        .trustManager(CERTIFICATE)
        .build();
  }

  private static KeyStore load(String type, char[] password) throws Exception {
    KeyStore store = KeyStore.getInstance(type);
    store.load(new ByteArrayInputStream(Files.readAllBytes(site.file("PSA"))), password);
    return store;
  }

  private static void jetty(Consumer<SslContextFactory.Server> change) throws Exception {
    SslContextFactory.Server tls = new Recipes(site, "PSA-ITS", "clients.p12").jetty();
    change.accept(tls);
    try (Server server = Server.jetty(tls)) {
      Https.call(server.port());
    }
  }

  private static void tomcat(Consumer<SSLHostConfig> change) throws Exception {
    Connector connector = new Recipes(site, "PSA-ITS", "clients.p12").tomcat();
    change.accept(connector.findSslHostConfigs()[0]);
    try (Server server = Server.tomcat(connector, site.path("tomcat"))) {
      Https.call(server.port());
    }
  }
}
