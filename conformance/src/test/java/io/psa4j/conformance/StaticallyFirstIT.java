package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Jars;
import io.psa4j.conformance.apps.Site;
import io.psa4j.provider.PsaProvider;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import javax.crypto.Cipher;
import javax.net.ssl.SSLServerSocket;
import jdk.security.jarsigner.JarSigner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** {@code java.security} puts the provider first in a child. This JVM, without it, is the judge. */
@Tag("outside")
class StaticallyFirstIT extends InAWorkspace {
  private static final String FIRST = "-Djava.security.properties=first.security";

  private final List<Provider> providers = new ArrayList<>(List.of(Security.getProviders()));

  @BeforeEach
  void putTheProviderFirst() throws Exception {
    assertThat(Security.getProvider(PsaProvider.NAME)).isNull();
    providers.add(0, new PsaProvider());
    Files.write(
        work.path("first.security"),
        IntStream.range(0, providers.size())
            .mapToObj(i -> "security.provider." + (i + 1) + "=" + providers.get(i).getName())
            .toList());
  }

  @AfterEach
  void assertNoStoreWasMade() {
    assertThat(work.path("store")).doesNotExist();
    assertThat(work.path("anchor")).doesNotExist();
  }

  /**
   * The program is in a signed jar, so the JVM needs providers before it has loaded any class. Had
   * that recursed, the JDK would have dropped a provider from the list.
   */
  @Test
  void programThatNeverNamesUs_startsAndBehavesAsWithoutUs() throws Exception {
    writeInputs();
    OrdinaryProgram here = new OrdinaryProgram(work.path(""), Site.PASSWORD);
    List<String> expected = new ArrayList<>(here.suites());
    expected.addAll(here.report("unused"));
    expected.add(providers.toString());

    Child first;
    try (SSLServerSocket server = here.listen()) {
      var answering = here.answer(server);
      first =
          work.start(
              List.of(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "--enable-native-access=com.amazon.corretto.crypto.provider,org.conscrypt",
                  "--module-path",
                  Workspace.JAR.getParent().toString()),
              "%s %s -jar signed.jar %s %s"
                  .formatted(
                      work.environment.get("JAVA_OPTS"),
                      FIRST,
                      Site.PASSWORD,
                      server.getLocalPort()));
      String port = first.awaitOutput(" is the port").replaceFirst("(?s) .*", "");
      answering.get();
      assertThat(here.call(Integer.parseInt(port)))
          .isEqualTo(here.suites())
          .contains("TLS_AES_128_GCM_SHA256", "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256");
    }

    assertThat(first.done().lines().skip(1)).containsExactlyElementsOf(expected);
    for (String name : List.of("keys.p12", "keys.jks")) {
      assertThat(here.describe(open("copy-" + name))).isEqualTo(here.describe(open(name)));
    }
  }

  @Test
  void plainKeytool_makesAnExportableKeyInPkcs12() throws Exception {
    String output =
        work.tool(
                "keytool",
                List.of(
                    "-J-cp",
                    "-J" + Workspace.JAR,
                    "-J" + FIRST,
                    "-J-Djava.security.debug=provider"),
                Workspace.generating("plain", "EC") + " -keystore new -storepass " + Site.PASSWORD)
            .done();

    assertThat(output).containsPattern("KeyPairGenerator.EC algorithm from: PSA\\b");
    KeyStore made = open("new");
    assertThat(made.getType()).isEqualToIgnoringCase("PKCS12");
    assertThat(made.getKey("plain", Site.password()).getEncoded()).isNotEmpty();
    made.getCertificate("plain").verify(made.getCertificate("plain").getPublicKey());
  }

  private KeyStore open(String name) throws Exception {
    return KeyStore.getInstance(work.path(name).toFile(), Site.password());
  }

  private void writeInputs() throws Exception {
    KeyStore pkcs12 =
        Identities.holding(Site.CLIENT, Site.SERVER, Identities.selfSigned("dsa", "DSA"));
    KeyStore jks = KeyStore.getInstance("JKS");
    jks.load(null, null);
    var protection = new KeyStore.PasswordProtection(Site.password());
    for (String alias : Collections.list(pkcs12.aliases())) {
      jks.setEntry(alias, pkcs12.getEntry(alias, protection), protection);
    }
    Site.save(pkcs12, work.path("keys.p12"));
    Site.save(jks, work.path("keys.jks"));

    Cipher rsa = Cipher.getInstance("RSA/ECB/PKCS1Padding");
    rsa.init(Cipher.ENCRYPT_MODE, Site.CLIENT.getCertificate());
    Files.write(work.path("pkcs1.bin"), rsa.doFinal(new byte[37]));

    Jars.plain(work.path("plain.jar"), OrdinaryProgram.class, Loopback.class);
    try (ZipFile plain = new ZipFile(work.path("plain.jar").toFile());
        OutputStream signed = Files.newOutputStream(work.path("signed.jar"))) {
      new JarSigner.Builder(Site.CLIENT).build().sign(plain, signed);
    }
  }
}
