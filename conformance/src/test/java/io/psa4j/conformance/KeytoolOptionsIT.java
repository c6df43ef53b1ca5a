package io.psa4j.conformance;

import static io.psa4j.conformance.Workspace.PASSWORD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.security.KeyStore;
import java.util.Collections;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("outside")
class KeytoolOptionsIT extends InAWorkspace {
  @ParameterizedTest
  @EnumSource
  void providerArg_namesSettingsThatOverrideTheEnvironment(StoreType type) throws Exception {
    Files.write(work.path("psa.properties"), List.of("psa.store=store", "psa.anchor=anchor"));
    work.environment.put("PSA_STORE", work.path("unused").toString());
    work.environment.put("PSA_ANCHOR", work.path("unused").toString());

    work.keytool(type, "-providerarg psa.properties -genseckey -alias k -keyalg AES -keysize 128")
        .done();

    assertThat(work.path("anchor")).isNotEmptyDirectory();
    assertThat(work.path("unused")).doesNotExist();
    assertThat(work.aliases(type)).containsExactly("k");
  }

  @ParameterizedTest
  @CsvSource({
    "FILE, RSA, SHA256withRSA",
    "FILE, Ed25519, Ed25519",
    "LIVE, EC, SHA256withECDSA",
    "LIVE, RSASSA-PSS -keysize 2048,"
  })
  void providerName_generatesAKeyThatCannotBeExported(
      StoreType type, String algorithm, String signature) throws Exception {
    work.keytool(type, Workspace.generating("k", algorithm) + " -providername PSA").done();

    KeyStore keys = work.open(type);
    assertThat(keys.getKey("k", null).getEncoded()).isNull();
    keys.getCertificate("k").verify(keys.getCertificate("k").getPublicKey());
    if (signature != null) {
      assertSignsButIsOpaque(keys, "k", signature);
    }
  }

  @ParameterizedTest
  @EnumSource
  void withoutStoreType_theFileIsProbed(StoreType type) throws Exception {
    work.addKeyHere(type, "k");

    assertThat(work.keytool("-list -storepass " + PASSWORD + " -keystore " + fileOf(type)).done())
        .contains("Keystore type: " + type.jcaName + "\n", "contains 1 entry");
  }

  @ParameterizedTest
  @EnumSource
  void importOutOfOurs_isRefusedUnlessTheKeyEnteredUnderAllow(StoreType type) throws Exception {
    work.addKeyPair(type, "kept", "EC").done();
    work.environment.put("PSA_EXPORT", "allow");
    work.addKeyPair(type, "free", "EC").done();

    String output =
        work.sharedKeytool(
                "-importkeystore -noprompt -destkeystore out.p12 -deststoretype PKCS12"
                    + (" -srckeystore " + fileOf(type) + " -srcstoretype " + type.jcaName)
                    + (" -srcstorepass " + PASSWORD)
                    + (" -deststorepass " + PlainStores.SOURCE_PASSWORD)
                    + (" -destkeypass " + PlainStores.SOURCE_PASSWORD),
                "")
            .done();

    assertThat(output).contains("alias kept not imported", "alias free successfully imported");
    KeyStore exported = PlainStores.read(work.path("out.p12"));
    assertThat(Collections.list(exported.aliases())).containsExactly("free");
    assertThat(exported.getKey("free", PlainStores.SOURCE_PASSWORD.toCharArray()).getEncoded())
        .isEqualTo(work.open(type).getKey("free", null).getEncoded())
        .isNotEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void jarsigner_signsAJarThatTheJdkVerifies(StoreType type) throws Exception {
    work.addKeyPair(type, "signer", "EC").done();
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(work.path("app.jar")))) {
      jar.putNextEntry(new JarEntry("hello.txt"));
      jar.write("hello".getBytes(UTF_8));
    }

    work.tool(
            "jarsigner",
            List.of("-J-cp", "-J" + Workspace.JAR, "-addprovider", "PSA"),
            type.options() + " -storepass " + PASSWORD + " app.jar signer")
        .done();

    try (JarFile jar = new JarFile(work.path("app.jar").toFile(), true)) {
      JarEntry entry = jar.getJarEntry("hello.txt");
      assertThat(jar.getInputStream(entry)).hasContent("hello");
      assertThat(entry.getCertificates()).containsExactly(work.open(type).getCertificate("signer"));
    }
  }

  private String fileOf(StoreType type) throws Exception {
    if (type == StoreType.FILE) {
      return type.keystore;
    }
    work.sharedPsa("placeholder live.ref", "").done();
    return "live.ref";
  }
}
