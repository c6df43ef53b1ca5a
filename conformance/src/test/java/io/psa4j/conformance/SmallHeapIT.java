package io.psa4j.conformance;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import io.psa4j.conformance.apps.Identities;
import io.psa4j.conformance.apps.Site;
import io.psa4j.conformance.programs.MutatedSources;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.crypto.spec.PBEParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code psa import} is given by mistake, in a heap of 128 MB. */
@Tag("outside")
class SmallHeapIT extends InAWorkspace {
  private static final char[] SOURCE = "source".toCharArray();

  @ParameterizedTest
  @EnabledOnOs(OS.LINUX)
  @CsvSource({
    "psa import --alias k /dev/zero, is a device or a pipe",
    "psa import --alias k /dev/urandom, is a device or a pipe",
    "yes | psa import --alias k /dev/stdin, is a device or a pipe",
    "yes -- -----BEGIN CERTIFICATE----- | psa import --alias k /dev/stdin, is a pipe that gives"
        + " more",
    "truncate -s 200M disk.img; psa import --alias k disk.img, is no key file",
    "truncate -s 2G disk.img; psa import --alias k disk.img, is larger than",
    "psa list --keystore /dev/zero, psa:",
    "psa list --settings /dev/zero, too large"
  })
  void sourceThatIsNoKeyFile_isRefusedForWhatItIs(String command, String words) throws Exception {
    work.environment.merge("JAVA_OPTS", " -Xmx128m", String::concat);

    assertThat(Shell.run(work, command).refused(words)).doesNotContain("memory");
  }

  @Test
  void mutatedKeyFiles_areReadOrRefused() throws Exception {
    KeyStore.PrivateKeyEntry ec = Site.SERVER;
    List<String> files = new ArrayList<>();
    // Without a MAC or encrypted certificates, a mutation reaches what is behind them.
    for (String type : List.of("PKCS12", "JKS", "JCEKS")) {
      KeyStore store = KeyStore.getInstance(type);
      store.load(null, null);
      var protection =
          type.equals("PKCS12")
              ? new KeyStore.PasswordProtection(
                  SOURCE, "PBEWithHmacSHA256AndAES_128", new PBEParameterSpec(new byte[8], 2))
              : new KeyStore.PasswordProtection(SOURCE);
      store.setEntry("ec", ec, protection);
      if (!type.equals("JKS")) {
        store.setEntry(
            "aes", new KeyStore.SecretKeyEntry(new SecretKeySpec(new byte[16], "AES")), protection);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      store.store(bytes, type.equals("PKCS12") ? null : SOURCE);
      files.add(write(type, bytes.toByteArray()));
    }
    files.add(write("ec.der", ec.getPrivateKey().getEncoded()));
    files.add(write("rsa.der", Site.CLIENT.getPrivateKey().getEncoded()));
    files.add(write("certificate.der", ec.getCertificate().getEncoded()));
    files.add(write("both.pem", Identities.pem(ec).getBytes(UTF_8)));
    files.add(
        write(
            "wrapped.txt",
            Base64.getEncoder().encode(Identities.pem(Site.SIGNER).getBytes(UTF_8))));
    files.add(
        write(
            "keys.jwk", new ECKeyGenerator(Curve.P_256).generate().toJSONString().getBytes(UTF_8)));

    assertThat(work.java(List.of("-Xmx128m"), MutatedSources.class, files.toArray()).done())
        .containsPattern("refused \\d{4} of 3600");
  }

  private String write(String name, byte[] bytes) throws IOException {
    Files.write(work.path(name), bytes);
    return name;
  }
}
