package io.psa4j.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.PsaProvider;
import io.psa4j.provider.spec.PsaAttributes;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.security.Signature;
import java.security.SignatureException;
import java.security.interfaces.ECPublicKey;
import java.security.spec.ECGenParameterSpec;
import java.util.List;
import java.util.Optional;
import javax.crypto.KeyAgreement;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds the interruptible engines to the JDK's one-shot ones. */
class InterruptibleEnginesTest {
  private static final Provider PSA = new PsaProvider();
  private static final byte[] MESSAGE = "twenty bytes of text".getBytes(UTF_8);

  private static KeyPair jdkPair(String algorithm, int bits) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
    generator.initialize(bits);
    return generator.generateKeyPair();
  }

  private static KeyPair opaquePair(KeyUsage usage, Algorithm algorithm)
      throws GeneralSecurityException {
    InterruptibleKeyPairGenerator generator = InterruptibleKeyPairGenerator.getInstance("EC", PSA);
    generator.initialize(
        new PsaAttributes(
            KeyAttributes.of(KeyType.NONE, 256).withUsage(usage).withAlgorithm(algorithm)));
    return generator.generateKeyPair().finish();
  }

  /** Runs work whose budget is 3, and checks that each slice keeps to it. */
  private static <T> T inSlices(Interruptible<T> work) throws PsaException {
    for (int slices = 1; ; slices++) {
      Optional<T> result = work.complete();
      if (result.isPresent()) {
        assertThat(slices).isGreaterThan(20);
        return result.get();
      }
      assertThat(work.opCount()).isEqualTo(3 * slices);
    }
  }

  private static void assertStatus(
      Status status, org.assertj.core.api.ThrowableAssert.ThrowingCallable call) {
    assertThatThrownBy(call)
        .isInstanceOfSatisfying(PsaException.class, e -> assertThat(e.status()).isEqualTo(status));
  }

  @ParameterizedTest
  @CsvSource({
    "SHA256withECDSA, 256",
    "SHA384withECDSAinP1363Format, 384",
    "SHA3-512withECDSA, 521",
    "NONEwithECDSA, 256"
  })
  void signaturesCrossWithTheJdk(String name, int bits) throws Exception {
    KeyPair pair = jdkPair("EC", bits);
    InterruptibleSignature ours = InterruptibleSignature.getInstance(name, PSA);
    Signature theirs = Signature.getInstance(name, "SunEC");
    ours.setMaxOps(3);

    ours.initSign(pair.getPrivate());
    ours.update(MESSAGE, 0, 7);
    ours.update(MESSAGE, 7, 13);
    Interruptible<byte[]> first = ours.sign();
    Interruptible<byte[]> ofNothing = ours.sign();
    theirs.initVerify(pair.getPublic());
    assertThat(theirs.verify(inSlices(ofNothing))).isTrue();
    theirs.update(MESSAGE);
    assertThat(theirs.verify(inSlices(first))).isTrue();

    theirs.initSign(pair.getPrivate());
    theirs.update(MESSAGE);
    byte[] signature = theirs.sign();
    ours.initVerify(pair.getPublic());
    ours.update(MESSAGE, 0, 19);
    assertThat(inSlices(ours.verify(signature))).isFalse();
    ours.update(MESSAGE);
    assertThat(inSlices(ours.verify(signature))).isTrue();
  }

  @Test
  void aMalformedSignatureLeavesTheEngineReady() throws Exception {
    KeyPair pair = jdkPair("EC", 256);
    InterruptibleSignature engine = InterruptibleSignature.getInstance("SHA256withECDSA", PSA);
    engine.initSign(pair.getPrivate());
    engine.update(MESSAGE);
    engine.initSign(pair.getPrivate());
    byte[] ofNothing = engine.sign().finish();
    engine.initVerify(pair.getPublic());
    engine.update(MESSAGE);
    assertThatThrownBy(() -> engine.verify(new byte[3])).isInstanceOf(SignatureException.class);
    assertThat(engine.verify(ofNothing).finish()).isTrue();
    assertThatThrownBy(engine::sign)
        .isInstanceOf(SignatureException.class)
        .hasMessageContaining("initSign");

    InterruptibleSignature raw =
        InterruptibleSignature.getInstance("SHA256withECDSAinP1363Format", PSA);
    raw.initVerify(pair.getPublic());
    assertThat(raw.verify(new byte[63]).finish()).isFalse();
  }

  @Test
  void thePolicyBindsAsInTheOneShotEngines() throws Exception {
    KeyPair pair =
        opaquePair(KeyUsage.SIGN_MESSAGE, Algorithm.deterministicEcdsa(Algorithm.SHA_256));
    assertThat(pair.getPrivate().getEncoded()).isNull();
    InterruptibleSignature sliced = InterruptibleSignature.getInstance("SHA256withECDSA", PSA);
    Signature oneShot = Signature.getInstance("SHA256withECDSA", PSA);
    sliced.initSign(pair.getPrivate());
    oneShot.initSign(pair.getPrivate());
    assertThat(sliced.sign().finish()).isEqualTo(oneShot.sign());

    for (String other : List.of("SHA384withECDSA", "NONEwithECDSA")) {
      assertThatThrownBy(
              () -> InterruptibleSignature.getInstance(other, PSA).initSign(pair.getPrivate()))
          .isInstanceOf(InvalidKeyException.class);
    }
    assertThatThrownBy(
            () -> InterruptibleKeyAgreement.getInstance("ECDH", PSA).init(pair.getPrivate()))
        .isInstanceOf(InvalidKeyException.class);
    assertThatThrownBy(() -> sliced.initSign(jdkPair("Ed25519", 255).getPrivate()))
        .isInstanceOf(InvalidKeyException.class);
    assertThatThrownBy(sliced::sign).isInstanceOf(SignatureException.class);
  }

  @Test
  void workEndsWhenItIsClosedOrItsKeyIsDestroyed() throws Exception {
    PrivateKey key =
        opaquePair(KeyUsage.SIGN_MESSAGE, Algorithm.ecdsa(Algorithm.SHA_256)).getPrivate();
    InterruptibleSignature engine = InterruptibleSignature.getInstance("SHA256withECDSA", PSA);
    engine.setMaxOps(1);
    engine.initSign(key);
    Interruptible<byte[]> closed = engine.sign();
    Interruptible<byte[]> orphaned = engine.sign();
    assertThat(closed.complete()).isEmpty();
    closed.close();
    assertStatus(Status.BAD_STATE, closed::complete);
    assertThat(orphaned.complete()).isEmpty();
    key.destroy();
    assertStatus(Status.INVALID_HANDLE, orphaned::complete);
  }

  @Test
  void agreementsMatchTheJdk() throws Exception {
    KeyPair own = opaquePair(KeyUsage.DERIVE, Algorithm.ECDH);
    KeyPair peer = jdkPair("EC", 256);
    KeyAgreement theirs = KeyAgreement.getInstance("ECDH", "SunEC");
    theirs.init(peer.getPrivate());
    theirs.doPhase(own.getPublic(), true);
    byte[] expected = theirs.generateSecret();

    InterruptibleKeyAgreement ours = InterruptibleKeyAgreement.getInstance("ECDH", PSA);
    assertThatThrownBy(() -> ours.generateSecret(peer.getPublic()))
        .isInstanceOf(IllegalStateException.class);
    ours.setMaxOps(3);
    ours.init(own.getPrivate());
    assertThat(inSlices(ours.generateSecret(peer.getPublic()))).isEqualTo(expected);

    KeyAttributes policy = KeyAttributes.of(KeyType.DERIVE).withUsage(KeyUsage.DERIVE);
    assertThat(inSlices(ours.generateSecret(peer.getPublic(), policy)).getEncoded()).isNull();
    assertThat(
            ours.generateSecret(peer.getPublic(), policy.withUsage(KeyUsage.EXPORT))
                .finish()
                .getEncoded())
        .isEqualTo(expected);
    assertThatThrownBy(() -> ours.generateSecret(peer.getPublic(), policy.withType(KeyType.AES)))
        .isInstanceOf(InvalidAlgorithmParameterException.class);
    assertThatThrownBy(() -> ours.generateSecret(jdkPair("EC", 384).getPublic()))
        .isInstanceOf(InvalidKeyException.class);
  }

  @Test
  void plainPairsAreTheJdksOwn() throws Exception {
    InterruptibleKeyPairGenerator generator = InterruptibleKeyPairGenerator.getInstance("EC", PSA);
    generator.setMaxOps(3);
    generator.initialize(new ECGenParameterSpec("secp384r1"));
    KeyPair pair = inSlices(generator.generateKeyPair());
    KeyPair jdk = jdkPair("EC", 384);
    assertThat(pair.getPrivate()).hasSameClassAs(jdk.getPrivate());
    assertThat(((ECPublicKey) pair.getPublic()).getParams().getOrder())
        .isEqualTo(((ECPublicKey) jdk.getPublic()).getParams().getOrder());
    for (KeyPair each : List.of(pair, jdk)) {
      assertThat(inSlices(generator.exportPublicKey(each.getPrivate())))
          .isEqualTo(each.getPublic());
    }
    assertThatThrownBy(() -> generator.initialize(257))
        .isInstanceOf(InvalidParameterException.class);
    assertThatThrownBy(() -> generator.initialize(java.security.spec.NamedParameterSpec.X25519))
        .isInstanceOf(InvalidAlgorithmParameterException.class);
  }

  @Test
  void enginesAreFoundThroughTheProviderList() throws Exception {
    assertThatThrownBy(() -> Pake.getInstance("J-PAKE"))
        .isInstanceOf(NoSuchAlgorithmException.class)
        .hasMessageContaining("PsaProvider");
    assertThatThrownBy(() -> Pake.getInstance("J-PAKE", "PSA"))
        .isInstanceOf(NoSuchProviderException.class);
    Security.addProvider(PSA);
    try {
      for (Engine engine :
          List.of(
              Pake.getInstance("j-pake"),
              InterruptibleSignature.getInstance("1.2.840.10045.4.3.2"),
              InterruptibleKeyAgreement.getInstance("ECDH", "PSA"),
              InterruptibleKeyPairGenerator.getInstance("EC"))) {
        assertThat((Object) engine.getProvider()).isSameAs(PSA);
        assertThat(engine.getMaxOps()).isEqualTo(Engine.UNLIMITED);
      }
      assertThat(Pake.getInstance("SPAKE2+", "PSA").getAlgorithm()).isEqualTo("SPAKE2+");
      assertThatThrownBy(() -> InterruptibleSignature.getInstance("SHA256withRSA"))
          .isInstanceOf(NoSuchAlgorithmException.class);
      assertThatThrownBy(() -> Pake.getInstance("J-PAKE", "SUN"))
          .isInstanceOf(NoSuchAlgorithmException.class);
    } finally {
      Security.removeProvider(PsaProvider.NAME);
    }
  }
}
