package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Node.assertExcused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.backend.pkcs11.Pkcs11Root;
import io.psa4j.internal.support.Secrets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AuthProvider;
import java.security.Security;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import javax.crypto.KeyGenerator;
import javax.security.auth.callback.PasswordCallback;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which token a configuration leads to, and tokens with ways of their own. */
@Tag("outside")
class TokenChoiceTest {
  private static final byte[] MASTER_KEY = Secrets.random(32);
  private static final UUID STORE = UUID.randomUUID();

  @TempDir Path folder;
  private SoftHsm softHsm;

  @BeforeEach
  void start() throws IOException {
    softHsm = new SoftHsm(folder);
  }

  private static byte[] wrap(OtherJvm jvm, String token) throws Exception {
    byte[] masterKey = MASTER_KEY;
    UUID store = STORE;
    return jvm.call(
        () -> Pkcs11Root.of(Path.of(token), SoftHsm.PIN.toCharArray()).wrap(masterKey, store));
  }

  private static byte[] unwrap(OtherJvm jvm, String token, byte[] record) throws Exception {
    UUID store = STORE;
    return jvm.call(
        () ->
            Pkcs11Root.of(Path.of(token), SoftHsm.PIN.toCharArray())
                .unwrap(record, store)
                .orElse(null));
  }

  @Test
  void labelChoosesTheTokenAndAPositionThatHasDriftedCostsNoOtherTokenAPin() throws Exception {
    softHsm.newToken("our own", SoftHsm.PIN);
    List<String> strangers =
        List.of(softHsm.newToken("one", "another-pin"), softHsm.newToken("two", "another-pin"));
    List<String> before = List.of(softHsm.state(strangers.get(0)), softHsm.state(strangers.get(1)));
    String labelled = softHsm.configuration("tokenLabel = our own # the keys\r\n");
    byte[] record;
    try (OtherJvm jvm = new OtherJvm(folder, softHsm.variables())) {
      record = wrap(jvm, labelled);

      assertThat(
              unwrap(
                  jvm,
                  softHsm.configuration("tokenLabel = \"our own\"\nslotListIndex = 1"),
                  record))
          .isEqualTo(MASTER_KEY);
      for (int position = 0; position <= 4; position++) {
        assertThat(unwrap(jvm, softHsm.configuration("slotListIndex = " + position), record))
            .isEqualTo(MASTER_KEY);
      }
      assertExcused(
          () -> wrap(jvm, softHsm.configuration("tokenLabel = three")),
          "no PIN was tried",
          "'one', 'our own', 'two'");
      assertThat(jvm.<String>call(() -> Pkcs11Root.checkUp(Path.of(labelled), new byte[0])))
          .contains("'our own'")
          .doesNotContain("position");
    }
    Programs.run(
            Programs.prepare(
                folder,
                softHsm.variables(),
                List.of("softhsm2-util", "--delete-token", "--token", "our own")),
            new byte[0])
        .done();
    try (OtherJvm jvm = new OtherJvm(folder, softHsm.variables())) {
      assertExcused(
          () -> unwrap(jvm, softHsm.configuration("slotListIndex = 0"), record),
          "no PIN was tried",
          "Plug it in");
      String first = softHsm.configuration("slotListIndex = 0");
      assertExcused(() -> jvm.call(() -> Pkcs11Root.checkUp(Path.of(first), record)), "Plug it in");
    }

    assertThat(List.of(softHsm.state(strangers.get(0)), softHsm.state(strangers.get(1))))
        .isEqualTo(before);
  }

  @Test
  void tokenThatChoosesItsOwnNonceSealsARecordOfWhichEveryByteCounts() throws Exception {
    String token = softHsm.choosingItsOwnNonces(softHsm.newToken());
    try (OtherJvm jvm = new OtherJvm(folder, softHsm.variables())) {
      byte[] record = wrap(jvm, token);

      assertThat(record).hasSizeGreaterThan(1 + 16 + 32 + 81);
      assertThat(unwrap(jvm, token, record)).isEqualTo(MASTER_KEY);
      for (int at = 1; at < record.length; at++) {
        byte[] changed = record.clone();
        changed[at] ^= 1;
        assertThat(unwrap(jvm, token, changed)).as("byte %s", at).isNull();
      }
    }
  }

  @Test
  void anotherProgramsDuplicateLabelIsNamed() throws Exception {
    String token = softHsm.newToken();
    Path theirs =
        Files.writeString(
            folder.resolve("theirs.cfg"),
            Files.readString(Path.of(token))
                + "\n"
                + "attributes(generate, CKO_SECRET_KEY, *) = {\n"
                + " CKA_TOKEN = true\n"
                + " CKA_LABEL = 0h"
                + HexFormat.of().formatHex("app-key".getBytes(UTF_8))
                + "\n}\n");
    String file = theirs.toString();
    try (OtherJvm jvm = new OtherJvm(folder, softHsm.variables())) {
      byte[] record = wrap(jvm, token);
      jvm.run(
          () -> {
            AuthProvider provider =
                (AuthProvider) Security.getProvider("SunPKCS11").configure(file);
            provider.login(
                null,
                callbacks ->
                    ((PasswordCallback) callbacks[0]).setPassword(SoftHsm.PIN.toCharArray()));
            KeyGenerator.getInstance("AES", provider).generateKey();
            KeyGenerator.getInstance("AES", provider).generateKey();
            provider.logout();
          });

      assertExcused(() -> unwrap(jvm, token, record), "share a label", "app-key", "unharmed");
    }
  }
}
