package io.psa4j.attestation;

import static io.psa4j.attestation.Device.NONCE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.upokecenter.cbor.CBORObject;
import io.psa4j.AuditEvent;
import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.keyfile.SingleKeys;
import io.psa4j.its.PsaStore;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.zip.ZipFile;
import jdk.security.jarsigner.JarSigner;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AttesterTest {
  @TempDir Path folder;
  private PsaStore store;

  @BeforeEach
  void open() throws Exception {
    Path settings =
        Files.writeString(folder.resolve("settings"), "psa.store=store\npsa.anchor=anchor");
    store = PsaStore.open(Settings.load(settings), "correct horse".toCharArray());
  }

  @AfterEach
  void close() {
    store.close();
  }

  private static void assertStatus(
      Status status, org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(PsaException.class, e -> assertThat(e.status()).isEqualTo(status));
  }

  private static byte[] sha256(byte[] bytes) throws GeneralSecurityException {
    return MessageDigest.getInstance("SHA-256").digest(bytes);
  }

  private VerifiedClaims issued(Attester attester) throws PsaException {
    return TokenVerifier.of(VerificationKey.of(AttestationKey.of(store).publicKey()))
        .verify(attester.token(NONCE), NONCE)
        .claims()
        .orElseThrow();
  }

  @ParameterizedTest
  @EnumSource
  void tokensVerifyAndHaveTheSizeThatWasPromised(TokenAlgorithm algorithm) throws Exception {
    AttestationKey key =
        algorithm.isMac()
            ? AttestationKey.inject(store, algorithm, Device.SECRET)
            : AttestationKey.generate(store, algorithm);
    VerificationKey known =
        algorithm.isMac()
            ? VerificationKey.ofMacSecret(Device.SECRET)
            : VerificationKey.of(key.publicKey());
    TokenVerifier verifier =
        TokenVerifier.of(id -> Optional.of(known).filter(each -> each.instanceId().equals(id)));
    for (Profile profile : Profile.values()) {
      Attester attester = Attester.of(store).withProfile(profile);
      for (int size : new int[] {32, 48, 64}) {
        byte[] token = attester.token(Device.filled(size, 1));
        assertThat(token).hasSize(attester.tokenSize(size));
        assertThat(verifier.verify(token, Device.filled(size, 1)).claims().orElseThrow().profile())
            .isEqualTo(profile);
      }
    }
    if (algorithm.isMac()) {
      assertThat(key.instanceId().toByteArray())
          .startsWith(1)
          .endsWith(sha256(sha256(Device.SECRET)));
      assertStatus(Status.INVALID_ARGUMENT, key::publicKey);
    }
  }

  @Test
  void theJdkVerifiesATokenOfAnInjectedKey() throws Exception {
    KeyPair pair = new Device(256).pair;
    AttestationKey.inject(
        store, TokenAlgorithm.ES256, SingleKeys.privateKey(pair.getPrivate().getEncoded()).bytes());
    CBORObject token = CBORObject.DecodeFromBytes(Attester.of(store).token(NONCE));
    assertThat(token.HasOneTag(18)).isTrue();
    Signature signature = Signature.getInstance("SHA256withECDSAinP1363Format");
    signature.initVerify(pair.getPublic());
    signature.update(Device.input("Signature1", Device.header(-7), token.get(2).GetByteString()));
    assertThat(signature.verify(token.get(3).GetByteString())).isTrue();
    CBORObject claims = CBORObject.DecodeFromBytes(token.get(2).GetByteString());
    assertThat(claims.get(265).AsString()).isEqualTo("tag:psacertified.org,2023:psa#tfm");
    byte[] der = pair.getPublic().getEncoded();
    assertThat(claims.get(256).GetByteString())
        .startsWith(1)
        .endsWith(sha256(Arrays.copyOfRange(der, der.length - 65, der.length)));
  }

  @Test
  void theKeyIsMadeOnceAndNoClientReachesIt() throws Exception {
    assertStatus(Status.DOES_NOT_EXIST, () -> Attester.of(store));
    assertStatus(
        Status.INVALID_ARGUMENT, () -> AttestationKey.generate(store, TokenAlgorithm.HS256));
    assertStatus(
        Status.INVALID_ARGUMENT,
        () -> AttestationKey.inject(store, TokenAlgorithm.ES256, new byte[32]));
    Bytes id = AttestationKey.generate(store, TokenAlgorithm.ES256).instanceId();
    assertStatus(
        Status.ALREADY_EXISTS,
        () -> AttestationKey.generate(store.forClient(5), TokenAlgorithm.ES384));
    assertStatus(
        Status.ALREADY_EXISTS,
        () -> AttestationKey.inject(store, TokenAlgorithm.HS256, Device.SECRET));
    assertStatus(Status.INVALID_HANDLE, () -> PsaCrypto.of(store).key(1));
    assertStatus(Status.INVALID_ARGUMENT, () -> store.forClient(0));
    assertThat(store.auditLog())
        .anyMatch(event -> event.type() == AuditEvent.Type.KEY_CREATED && event.clientId() == 0);

    store.close();
    store = PsaStore.open(Settings.load(folder.resolve("settings")), "correct horse".toCharArray());
    assertThat(AttestationKey.of(store).instanceId()).isEqualTo(id);
  }

  @Test
  void theLifecycleAndClientAreTheStores() throws Exception {
    AttestationKey.generate(store, TokenAlgorithm.ES256);
    Attester attester = Attester.of(store.forClient(42));
    VerifiedClaims before = issued(attester);
    store.moveTo(Lifecycle.NON_PSA_ROT_DEBUG);
    VerifiedClaims after = issued(attester);
    assertThat(List.of(before.lifecycle(), after.lifecycle()))
        .containsExactly(Lifecycle.SECURED, Lifecycle.NON_PSA_ROT_DEBUG);
    assertThat(after.clientId()).isEqualTo(42);
    assertThat(after.bootSeed()).isPresent().isEqualTo(before.bootSeed());
    store.moveTo(Lifecycle.DECOMMISSIONED);
    assertThatThrownBy(() -> attester.token(NONCE)).isInstanceOf(PsaException.class);
  }

  @Test
  void anApplicationAddsClaimsButCannotForgeTheProfiles() throws Exception {
    AttestationKey.generate(store, TokenAlgorithm.ES256);
    Attester plain = Attester.of(store);
    byte[] later = {1};
    Attester attester =
        plain.withClaim(-70000, Map.of("site", List.of(7, later))).withVerificationService("there");
    later[0] = 2;
    assertThat(issued(attester).otherClaim(-70000))
        .contains(Map.of("site", List.of(7L, Bytes.of(new byte[] {1}))));
    assertThat(issued(attester).verificationService()).contains("there");
    assertThat(issued(plain).otherClaims()).isEmpty();

    for (long label : new long[] {10, 265, 2395, 2397, -75002, -75007}) {
      assertStatus(Status.INVALID_ARGUMENT, () -> plain.withClaim(label, 1));
    }
    assertStatus(Status.INVALID_ARGUMENT, () -> plain.withClaim(-70000, new Object()));
    for (Attester wrong :
        List.of(
            plain.withClaim(-70000, new byte[1 << 20]),
            plain.withComponents(List.of()),
            plain.withImplementationId(new byte[31]),
            plain.withCertificationReference("1"))) {
      assertStatus(Status.INVALID_ARGUMENT, () -> wrong.token(NONCE));
    }
    for (int size : new int[] {0, 31, 33, 65}) {
      assertStatus(Status.INVALID_ARGUMENT, () -> plain.token(new byte[size]));
      assertStatus(Status.INVALID_ARGUMENT, () -> plain.tokenSize(-size));
    }
  }

  @Test
  void aTokenHasRoomFor250Components() throws Exception {
    AttestationKey.generate(store, TokenAlgorithm.ES256);
    Optional<String> text = Optional.of("a name that is longer than 23 bytes");
    SoftwareComponent one =
        new SoftwareComponent(
            SoftwareComponent.UNSIGNED, SoftwareComponent.UNSIGNED, text, text, text);
    Attester attester = Attester.of(store);
    assertThat(issued(attester.withComponents(Collections.nCopies(250, one))).softwareComponents())
        .hasSize(250);
    assertThatThrownBy(() -> attester.withComponents(Collections.nCopies(400, one)).token(NONCE))
        .hasMessageContaining("too many items");
  }

  @Test
  void aJarsSignerCountsOnlyIfAllOfItIsSigned() throws Exception {
    Path jar = folder.resolve("app.jar");
    Manifest manifest =
        new Manifest(
            new ByteArrayInputStream(
                "Manifest-Version: 1.0\nImplementation-Version: 2.1\n".getBytes(UTF_8)));
    try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest)) {
      out.putNextEntry(new JarEntry("code"));
      out.write(NONCE);
    }
    assertThat(SoftwareComponent.measure(jar))
        .isEqualTo(
            new SoftwareComponent(
                Bytes.of(sha256(Files.readAllBytes(jar))),
                SoftwareComponent.UNSIGNED,
                Optional.of("app.jar"),
                Optional.of("2.1"),
                Optional.of("sha-256")));

    KeyPair pair = new Device(256).pair;
    JarSigner signer =
        new JarSigner.Builder(
                pair.getPrivate(),
                CertificateFactory.getInstance("X.509")
                    .generateCertPath(List.of(FormsTest.certificate(pair))))
            .build();
    for (String changed : List.of("code", "added")) {
      Path signed = folder.resolve(changed + ".jar");
      try (ZipFile in = new ZipFile(jar.toFile());
          OutputStream out = Files.newOutputStream(signed)) {
        signer.sign(in, out);
      }
      assertThat(SoftwareComponent.measure(signed).signerId().toByteArray())
          .isEqualTo(sha256(pair.getPublic().getEncoded()));
      try (FileSystem inside = FileSystems.newFileSystem(signed)) {
        Files.writeString(inside.getPath(changed), "changed");
      }
      assertThat(SoftwareComponent.measure(signed).signerId())
          .isEqualTo(SoftwareComponent.UNSIGNED);
    }
  }

  @Test
  void aDirectorysMeasurementCoversNamesAndContents() throws Exception {
    Path app = Files.createDirectories(folder.resolve("app/lib")).getParent();
    Files.write(app.resolve("lib/a"), NONCE);
    byte[] listing =
        ByteBuffer.allocate(38).put("lib/a\0".getBytes(UTF_8)).put(sha256(NONCE)).array();
    assertThat(SoftwareComponent.measure(app).measurement().toByteArray())
        .isEqualTo(sha256(listing));
    assertThatThrownBy(() -> SoftwareComponent.measure(app.resolve("missing")))
        .isInstanceOf(NoSuchFileException.class);
  }
}
