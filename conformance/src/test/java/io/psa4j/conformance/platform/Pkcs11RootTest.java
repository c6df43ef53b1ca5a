package io.psa4j.conformance.platform;

import static io.psa4j.conformance.platform.Refusals.refused;
import static io.psa4j.conformance.platform.SoftHsm.PIN;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.StoreFault;
import io.psa4j.internal.backend.pkcs11.Pkcs11Root;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.support.Encoding;
import io.psa4j.spi.RootKey;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AuthProvider;
import java.security.Key;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import javax.crypto.Cipher;
import javax.crypto.KeyGenerator;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("outside")
class Pkcs11RootTest extends RootKeyContract {
  private static final String FOREIGN_PIN = "pr\u00fcfung-\u9375";
  private static final int TOKENS = 12;
  private static final String SAFE = "CKA_SENSITIVE=true CKA_EXTRACTABLE=false";

  @TempDir static Path folder;
  private static SoftHsm softHsm;
  private static OtherJvm jvm;
  private static String shared;
  private static String sharedStranger;
  private static String withForeignPin;
  private static final Queue<String> unused = new ConcurrentLinkedQueue<>();

  @BeforeAll
  static void start() throws Exception {
    softHsm = new SoftHsm(folder);
    shared = softHsm.newToken();
    sharedStranger = softHsm.newToken();
    withForeignPin = softHsm.newToken(FOREIGN_PIN);
    while (unused.size() < TOKENS - 3) {
      unused.add(softHsm.newToken());
    }
    jvm = new OtherJvm(folder, softHsm.variables());
  }

  @AfterAll
  static void stop() throws IOException {
    if (jvm != null) {
      jvm.close();
    }
  }

  /** A root key in the JVM that has the tokens. */
  private record Remote(OtherJvm jvm, String token, String pin) implements RootKey {
    @Override
    public byte[] wrap(byte[] masterKey, UUID store) throws PsaException {
      return use(token, pin, root -> root.wrap(masterKey, store));
    }

    @Override
    public Optional<byte[]> unwrap(byte[] record, UUID store) throws PsaException {
      return Optional.ofNullable(use(token, pin, root -> root.unwrap(record, store).orElse(null)));
    }

    private interface Use extends Serializable {
      byte[] of(RootKey root) throws PsaException;
    }

    private byte[] use(String file, String given, Use use) throws PsaException {
      try {
        return jvm.call(
            () -> {
              try (Pkcs11Root root = Pkcs11Root.of(Path.of(file), given.toCharArray())) {
                return use.of(root);
              }
            });
      } catch (PsaException e) {
        throw e;
      } catch (Exception e) {
        throw new AssertionError(e);
      }
    }
  }

  private static RootKey root(String token, String pin) {
    return new Remote(jvm, token, pin);
  }

  @Override
  RootKind kind() {
    return RootKind.PKCS11;
  }

  @Override
  RootKey root() {
    return root(shared, PIN);
  }

  @Override
  RootKey stranger() throws PsaException {
    RootKey stranger = root(sharedStranger, PIN);
    stranger.wrap(new byte[32], store);
    return stranger;
  }

  /** The kind, and both ends of the nonce, the sealed key and the label. */
  @Override
  IntStream places(int length) {
    return IntStream.of(0, 1, 12, 13, 60, 61, length - 1);
  }

  private interface Visit<T> extends Serializable {
    T run(KeyStore keys, Provider provider) throws Exception;
  }

  /** Logs in as other code in the same process would, with more lines of configuration. */
  private static <T> T visit(String token, String lines, Visit<T> visit) throws Exception {
    String text = "--" + Files.readString(Path.of(token)) + "\n" + lines;
    return jvm.call(
        () -> {
          AuthProvider provider = (AuthProvider) Security.getProvider("SunPKCS11").configure(text);
          KeyStore keys = KeyStore.getInstance("PKCS11", provider);
          keys.load(null, PIN.toCharArray());
          try {
            return visit.run(keys, provider);
          } finally {
            provider.logout();
          }
        });
  }

  /** Returns another configuration for the same token. */
  private static String with(String token, String lines) throws IOException {
    String text = Files.readString(Path.of(token)) + "\n" + lines;
    return Files.writeString(Files.createTempFile(folder, "more", ".cfg"), text).toString();
  }

  private static List<String> labels(String token) throws Exception {
    return visit(token, "", (keys, provider) -> Collections.list(keys.aliases()));
  }

  /** Makes a key as an administrator would, and returns a record under it by the manual. */
  private byte[] plant(String token, String label, String attributes) throws Exception {
    byte[] key = masterKey;
    UUID id = store;
    return visit(
        token,
        "attributes(generate, *, *) = { CKA_TOKEN=true CKA_LABEL=0h%s %s }"
            .formatted(HexFormat.of().formatHex(label.getBytes(US_ASCII)), attributes),
        (keys, provider) -> {
          KeyGenerator generator = KeyGenerator.getInstance("AES", provider);
          generator.init(256);
          Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", provider);
          byte[] nonce = "twelve bytes".getBytes(US_ASCII);
          cipher.init(
              Cipher.ENCRYPT_MODE, generator.generateKey(), new GCMParameterSpec(128, nonce));
          cipher.updateAAD(Encoding.uuid(id));
          ByteBuffer record = ByteBuffer.allocate(61 + label.length()).put((byte) 4).put(nonce);
          return record.put(cipher.doFinal(key)).put(label.getBytes(US_ASCII)).array();
        });
  }

  @Test
  void onlyWrappingMakesTheKeyAndOnlyOnce() throws Exception {
    String token = unused.remove();

    assertThat(root(token, PIN).unwrap(root().wrap(masterKey, store), store)).isEmpty();
    assertThat(labels(token)).isEmpty();
    root(token, PIN).wrap(masterKey, store);
    root(token, PIN).wrap(masterKey, UUID.randomUUID());

    assertThat(labels(token)).singleElement().asString().matches("psa4j-root-[0-9a-f]{16}");
    assertThat(jvm.call(() -> Arrays.toString(Security.getProviders())))
        .doesNotContain("SunPKCS11-");
  }

  @Test
  void keyCannotBeReadOrWrappedOutWhateverTheConfigurationAsks() throws Exception {
    String token = unused.remove();
    String lax = "attributes(*, *, *) = { CKA_SENSITIVE=false CKA_EXTRACTABLE=true }";
    root(with(token, lax), PIN).wrap(masterKey, store);

    visit(
        token,
        "attributes(*, CKO_PUBLIC_KEY, *) = { CKA_WRAP=true }",
        (keys, provider) -> {
          Key key = keys.getKey(keys.aliases().nextElement(), null);
          assertThat(key.getEncoded()).isNull();
          assertThat(key.toString()).contains("token object, sensitive, unextractable");
          KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", provider);
          generator.initialize(1024);
          Cipher wrapper = Cipher.getInstance("RSA/ECB/PKCS1Padding", provider);
          wrapper.init(Cipher.WRAP_MODE, generator.generateKeyPair().getPublic());
          assertThatThrownBy(() -> wrapper.wrap(key)).hasStackTraceContaining("UNEXTRACTABLE");
          return null;
        });
  }

  @ParameterizedTest
  @CsvSource({"false, true", "true, true", "false, false"})
  void keyThatIsNotBothSensitiveAndUnextractableIsRefused(boolean sensitive, boolean extractable)
      throws Exception {
    String token = unused.remove();
    String attributes = "CKA_SENSITIVE=%s CKA_EXTRACTABLE=%s".formatted(sensitive, extractable);
    byte[] record = plant(token, "psa4j-root", attributes);

    refused(Status.NOT_PERMITTED, () -> root(token, PIN).wrap(masterKey, store))
        .withMessageContainingAll("psa.rootKey", "'psa4j-root'", "extracted");
    refused(Status.NOT_PERMITTED, () -> root(token, PIN).unwrap(record, store));
    assertThat(labels(token)).containsExactly("psa4j-root");
  }

  @Test
  void administratorsKeyIsPreferredAndEachRecordFindsItsOwnButNoOtherProgramsKey()
      throws Exception {
    String token = unused.remove();
    RootKey root = root(token, PIN);
    byte[] first = root.wrap(masterKey, store);
    byte[] second = plant(token, "psa4j-root", SAFE);
    byte[] foreign = plant(token, "payroll", SAFE);

    assertThat(new String(root.wrap(masterKey, store), US_ASCII)).endsWith("psa4j-root");
    assertThat(root.unwrap(first, store)).contains(masterKey);
    assertThat(root.unwrap(second, store)).contains(masterKey);
    assertThat(root.unwrap(foreign, store)).isEmpty();
  }

  /**
   * A racer itself may never see the other's key: when SoftHSM2 adds an object, it takes the
   * token's latest generation for its own without reading what that brought.
   */
  @Test
  void processesThatRaceToMakeTheKeyLeaveATokenThatOpensBothRecords() throws Exception {
    String token = unused.remove();
    try (OtherJvm second = new OtherJvm(folder, softHsm.variables())) {
      List<RootKey> roots = List.of(root(token, PIN), new Remote(second, token, PIN));
      byte[] elsewhere = root().wrap(masterKey, store);
      List<FutureTask<byte[]>> records = new ArrayList<>();
      for (RootKey root : roots) {
        // Both are started and configured before the race.
        assertThat(root.unwrap(elsewhere, store)).isEmpty();
        records.add(new FutureTask<>(() -> root.wrap(masterKey, store)));
      }
      records.forEach(task -> new Thread(task).start());

      List<byte[]> made = List.of(records.get(0).get(), records.get(1).get());
      try (OtherJvm third = new OtherJvm(folder, softHsm.variables())) {
        for (int i = 0; i < made.size(); i++) {
          assertThat(roots.get(i).unwrap(made.get(i), store)).contains(masterKey);
          assertThat(new Remote(third, token, PIN).unwrap(made.get(i), store)).contains(masterKey);
        }
      }
    }
  }

  @Test
  void wrongPinIsRefusedAlsoJustAfterTheRightOne() throws Exception {
    byte[] record = root().wrap(masterKey, store);

    for (String wrong : List.of("wrong-horse", "x", "x".repeat(300))) {
      refused(StoreFault.WRONG_PASSWORD, () -> root(shared, wrong).unwrap(record, store))
          .withMessageContainingAll("PIN", "psa.rootKey")
          .withMessageNotContaining("horse");
      refused(StoreFault.WRONG_PASSWORD, () -> root(shared, wrong).wrap(masterKey, store));
    }
    assertThat(root().unwrap(record, store)).contains(masterKey);
  }

  @Test
  void refusedPinIsNotPresentedAgain() throws Exception {
    String token = unused.remove();
    RootKey wrong = root(token, "wrong-horse");
    refused(StoreFault.WRONG_PASSWORD, () -> wrong.wrap(masterKey, store));
    // A right PIN, through another provider, clears the token's record of the failure.
    labels(token);
    String afterRight = softHsm.state(token);

    refused(StoreFault.WRONG_PASSWORD, () -> wrong.wrap(masterKey, store));
    assertThat(softHsm.state(token)).isEqualTo(afterRight);
    refused(StoreFault.WRONG_PASSWORD, () -> root(token, "other-horse").wrap(masterKey, store));
    assertThat(softHsm.state(token)).isNotEqualTo(afterRight);
  }

  @Test
  void otherCodesLoginAdmitsOnlyAPinThatTheTokenAcceptedAndStays() throws Exception {
    String token = unused.remove();
    UUID id = store;
    Remote.Use wrap = root -> root.wrap(new byte[32], id);
    visit(
        token,
        "",
        (keys, provider) ->
            refused(Status.BAD_STATE, () -> wrap.of(local(token, PIN)))
                .withMessageContaining("logged in")
                .toString());
    root(token, PIN).wrap(masterKey, store);

    visit(
        token,
        "",
        (keys, provider) -> {
          Key theirs = keys.getKey(keys.aliases().nextElement(), null);
          refused(StoreFault.WRONG_PASSWORD, () -> wrap.of(local(token, "wrong-horse")));
          wrap.of(local(token, PIN));
          Cipher cipher = Cipher.getInstance("AES/CBC/NoPadding", provider);
          cipher.init(Cipher.ENCRYPT_MODE, theirs, new IvParameterSpec(new byte[16]));
          return assertThat(cipher.doFinal(new byte[16])).hasSize(16).actual();
        });
  }

  private static RootKey local(String token, String pin) throws PsaException {
    return Pkcs11Root.of(Path.of(token), pin.toCharArray());
  }

  @Test
  void configurationWrittenForOtherUsesServes() throws Exception {
    String lines = "# C:\\new\r\nattributes = compatibility\r\ndestroyTokenAfterLogout = true # x";
    RootKey root = root(with(shared, lines), PIN);

    assertThat(root.unwrap(root.wrap(masterKey, store), store)).contains(masterKey);
  }

  @Test
  void pinBeyondAsciiIsGivenInUtf8() throws Exception {
    RootKey root = root(withForeignPin, FOREIGN_PIN);

    assertThat(root.unwrap(root.wrap(masterKey, store), store)).contains(masterKey);
  }

  @Test
  void whateverIsMissingIsNamedWithTheSetting() throws Exception {
    String absent = folder.resolve("absent").toString();
    Path noLibrary = Files.writeString(folder.resolve("a.cfg"), "name = a\nlibrary = " + absent);
    Path notALibrary = Files.writeString(folder.resolve("b.cfg"), "name = b\nlibrary = " + shared);

    assertNamed(absent, "no such file");
    assertNamed(folder.toString(), "not a file");
    assertNamed(noLibrary.toString(), absent + " does not exist");
    assertNamed(notALibrary.toString(), shared);
    assertNamed(softHsm.configuration("slto = 1"), "slto");
    assertNamed(softHsm.configuration("slot = 987654"), "CKR_SLOT_ID_INVALID");
    // After its tokens, SoftHSM lists a slot with one that is not initialized.
    assertNamed(softHsm.configuration("slotListIndex = " + TOKENS), "CKR_TOKEN_NOT_RECOGNIZED");
    assertNamed(with(shared, "disabledMechanisms = { CKM_AES_GCM CKM_AES_CBC }"), "AES-GCM");
    Path keyFile = Files.writeString(folder.resolve("key"), "c2VjcmV0");
    refused(Status.INVALID_ARGUMENT, () -> root(keyFile.toString(), PIN).wrap(masterKey, store))
        .withMessageContaining("not a SunPKCS11 configuration")
        .withMessageNotContaining("c2VjcmV0");
    refused(Status.INVALID_ARGUMENT, () -> root(shared, "").wrap(masterKey, store))
        .withMessageContainingAll("PIN", "psa.rootKey", "PSA_PASSWORD");
  }

  private void assertNamed(String file, String cause) {
    assertThatThrownBy(() -> root(file, PIN).wrap(masterKey, store))
        .isInstanceOf(PsaException.class)
        .hasMessageContainingAll("psa.rootKey", file, cause);
  }
}
