package io.psa4j.provider;

import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.sign;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.provider.spec.PsaImportSpec;
import io.psa4j.provider.spec.PsaOutputSpec;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.security.spec.XECPublicKeySpec;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javax.crypto.AEADBadTagException;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.IllegalBlockSizeException;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.interfaces.DHKey;
import javax.crypto.spec.DHPublicKeySpec;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Bad input through the JCA gets the documented exception, with PSA's status as its cause. */
class BadInputTest {
  private static final SecretKey AES = new SecretKeySpec(bytes(16, 1), "AES");

  private final Provider psa = new PsaProvider();

  private Cipher cipher(String name, int mode, Key key, AlgorithmParameterSpec spec)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(name, psa);
    cipher.init(mode, key, spec);
    return cipher;
  }

  @ParameterizedTest
  @CsvSource({
    "AES,AES,15",
    "AES,AES,48",
    "AES,AES,64",
    "AES,AES,9000",
    "AES,DES,16",
    "AES_256/ECB/NoPadding,AES,16",
    "AES/XTS/NoPadding,AES,16",
    "SM4,SM4,32",
    "ChaCha20,ChaCha20,16",
    "RSA,AES,16"
  })
  void keyThatDoesNotFitIsInvalid(String name, String algorithm, int length) {
    assertRefused(
        InvalidKeyException.class,
        Status.INVALID_ARGUMENT,
        () ->
            cipher(
                name, Cipher.ENCRYPT_MODE, new SecretKeySpec(new byte[length], algorithm), null));
  }

  @Test
  void opaqueKeyOfAnotherBlockCipherIsInvalid() throws Exception {
    KeyGenerator generator = KeyGenerator.getInstance("ARIA", psa);
    generator.init(
        new PsaAttributes(
            KeyAttributes.empty().withUsage(KeyUsage.values()).withAlgorithm(Algorithm.ANY)));
    SecretKey aria = generator.generateKey();
    assertRefused(
        InvalidKeyException.class,
        Status.INVALID_ARGUMENT,
        () -> cipher("AES", Cipher.ENCRYPT_MODE, aria, null));
    assertRefused(
        InvalidKeyException.class,
        Status.INVALID_ARGUMENT,
        () -> Mac.getInstance("AESCMAC", psa).init(aria));
  }

  static Stream<Object[]> wrongParameters() {
    return Stream.of(
        new Object[] {"AES/CBC/NoPadding", null},
        new Object[] {"AES/CBC/NoPadding", new IvParameterSpec(new byte[15])},
        new Object[] {"AES/CTR/NoPadding", new IvParameterSpec(new byte[12])},
        new Object[] {"AES/ECB/NoPadding", new IvParameterSpec(new byte[16])},
        new Object[] {"AES/GCM/NoPadding", new IvParameterSpec(new byte[12])},
        new Object[] {"AES/GCM/NoPadding", new GCMParameterSpec(128, new byte[0])},
        new Object[] {"AES/GCM/NoPadding", new GCMParameterSpec(32, new byte[12])},
        new Object[] {"AES/GCM/NoPadding", new GCMParameterSpec(100, new byte[12])},
        new Object[] {"AES/GCM/NoPadding", new GCMParameterSpec(1024, new byte[12])},
        new Object[] {"AES/CCM/NoPadding", new GCMParameterSpec(40, new byte[12])},
        new Object[] {"AES/CCM/NoPadding", new GCMParameterSpec(128, new byte[14])},
        new Object[] {"AES", new PsaOutputSpec(KeyAttributes.empty())});
  }

  @ParameterizedTest
  @MethodSource("wrongParameters")
  void parametersThatDoNotFitAreInvalid(String name, AlgorithmParameterSpec spec) {
    assertRefused(
        InvalidAlgorithmParameterException.class,
        Status.INVALID_ARGUMENT,
        () -> cipher(name, Cipher.DECRYPT_MODE, AES, spec));
  }

  @Test
  void shortGcmTagWorksWithAKeyWhosePolicyNamesIt() throws Exception {
    KeyAttributes policy =
        KeyAttributes.empty()
            .withUsage(KeyUsage.ENCRYPT)
            .withAlgorithm(Algorithm.GCM.withTagLength(8));
    SecretKey key =
        SecretKeyFactory.getInstance("AES", psa)
            .generateSecret(new PsaImportSpec((KeySpec) AES, policy));
    byte[] full =
        cipher(
                "AES/GCM/NoPadding",
                Cipher.ENCRYPT_MODE,
                AES,
                new GCMParameterSpec(128, new byte[12]))
            .doFinal();
    assertThat(
            cipher(
                    "AES/GCM/NoPadding",
                    Cipher.ENCRYPT_MODE,
                    key,
                    new GCMParameterSpec(64, new byte[12]))
                .doFinal())
        .isEqualTo(Arrays.copyOf(full, 8));
  }

  @ParameterizedTest
  @CsvSource({
    "AES/GCM/NoPadding,AES",
    "AES/CCM/NoPadding,AES",
    "SM4/GCM/NoPadding,SM4",
    "ChaCha20-Poly1305,ChaCha20",
    "XChaCha20-Poly1305,XChaCha20",
    "Ascon-AEAD128,Ascon"
  })
  void aeadReleasesNothingUnauthenticatedAndWantsANewNonce(String name, String keyName)
      throws Exception {
    SecretKey key = KeyGenerator.getInstance(keyName, psa).generateKey();
    Cipher cipher = cipher(name, Cipher.ENCRYPT_MODE, key, null);
    byte[] sealed = cipher.doFinal(bytes(500, 2));
    AlgorithmParameterSpec spec =
        keyName.contains("ChaCha")
            ? new IvParameterSpec(cipher.getIV())
            : new GCMParameterSpec(128, cipher.getIV());
    assertThatThrownBy(() -> cipher.update(new byte[1])).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> cipher.updateAAD(new byte[1]))
        .isInstanceOf(IllegalStateException.class);
    cipher.init(Cipher.DECRYPT_MODE, KeyGenerator.getInstance(keyName, psa).generateKey(), spec);
    assertThatThrownBy(() -> cipher.init(Cipher.ENCRYPT_MODE, key, spec))
        .hasMessageContaining("nonce was just used");

    cipher.init(Cipher.DECRYPT_MODE, key, spec);
    Set<String> messages = new TreeSet<>();
    for (int length : new int[] {0, 15, 16, 300, sealed.length - 1}) {
      byte[] output = new byte[600];
      assertThat(cipher.update(sealed, 0, length / 2, output)).isZero();
      Throwable failure =
          catchThrowable(() -> cipher.doFinal(sealed, length / 2, length - length / 2, output));
      assertThat(failure).isInstanceOf(AEADBadTagException.class);
      assertThat(output).containsOnly(0);
      messages.add(failure.getMessage());
    }
    assertThat(messages).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "RSA/ECB/OAEPPadding"})
  void rsaDoesNotSayWhyDecryptionFailed(String name) throws Exception {
    KeyPair pair = jdkPair("RSA");
    Cipher cipher = cipher(name, Cipher.DECRYPT_MODE, pair.getPrivate(), null);
    byte[] tooLarge = new byte[256];
    Arrays.fill(tooLarge, (byte) -1);
    Set<String> messages = new TreeSet<>();
    for (byte[] ciphertext : List.of(new byte[0], new byte[256], bytes(255, 3), tooLarge)) {
      assertRefused(
          BadPaddingException.class, Status.INVALID_PADDING, () -> cipher.doFinal(ciphertext));
      Throwable failure = catchThrowable(() -> cipher.doFinal(ciphertext));
      assertThat(failure.getCause()).hasNoCause();
      messages.add(failure.getMessage());
    }
    assertThat(messages).hasSize(1);
    assertRefused(
        IllegalBlockSizeException.class,
        Status.INVALID_ARGUMENT,
        () -> cipher.doFinal(new byte[100_000]));
    cipher.init(Cipher.ENCRYPT_MODE, pair.getPublic());
    assertRefused(
        IllegalBlockSizeException.class,
        Status.INVALID_ARGUMENT,
        () -> cipher.doFinal(new byte[246]));
  }

  @Test
  void badPaddingAndAChangedWrappedKeyAreReported() throws Exception {
    byte[] unpadded =
        cipher("AES/ECB/NoPadding", Cipher.ENCRYPT_MODE, AES, null).doFinal(new byte[32]);
    Cipher padded = cipher("AES", Cipher.DECRYPT_MODE, AES, null);
    assertRefused(
        BadPaddingException.class, Status.INVALID_PADDING, () -> padded.doFinal(unpadded));
    assertRefused(
        BadPaddingException.class,
        Status.INVALID_PADDING,
        () -> padded.doFinal(unpadded, 0, 32, new byte[20]));
    Cipher unwrapper = cipher("AESWrap", Cipher.UNWRAP_MODE, AES, null);
    assertRefused(
        InvalidKeyException.class,
        Status.INVALID_SIGNATURE,
        () -> unwrapper.unwrap(new byte[24], "AES", Cipher.SECRET_KEY));
  }

  @Test
  void peerKeyOffTheCurveOrOfLowOrderIsInvalid() throws Exception {
    KeyPair ec = jdkPair("EC");
    byte[] moved = ec.getPublic().getEncoded();
    moved[moved.length - 1] ^= 1;
    PublicKey offCurve = KeyFactory.getInstance("EC").generatePublic(new X509EncodedKeySpec(moved));
    assertRefusesPeer("ECDH", ec.getPrivate(), offCurve);
    assertRefusesPeer(
        "XDH",
        jdkPair("X25519").getPrivate(),
        KeyFactory.getInstance("XDH")
            .generatePublic(new XECPublicKeySpec(NamedParameterSpec.X25519, BigInteger.ONE)));
    KeyPairGenerator generator = KeyPairGenerator.getInstance("DH", psa);
    generator.initialize(
        new PsaAttributes(
            KeyAttributes.empty().withUsage(KeyUsage.DERIVE).withAlgorithm(Algorithm.FFDH)));
    PrivateKey dh = generator.generateKeyPair().getPrivate();
    BigInteger prime = ((DHKey) dh).getParams().getP();
    for (BigInteger value :
        List.of(
            BigInteger.ZERO, BigInteger.ONE, prime.subtract(BigInteger.ONE), prime.shiftLeft(9))) {
      assertRefusesPeer(
          "DH",
          dh,
          KeyFactory.getInstance("DH")
              .generatePublic(new DHPublicKeySpec(value, prime, BigInteger.TWO)));
    }
  }

  private void assertRefusesPeer(String name, PrivateKey own, PublicKey peer) throws Exception {
    KeyAgreement agreement = KeyAgreement.getInstance(name, psa);
    agreement.init(own);
    assertRefused(
        InvalidKeyException.class, Status.INVALID_ARGUMENT, () -> agreement.doPhase(peer, true));
  }

  @Test
  void pssRefusesAKeyTooSmallForItsSalt() throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", psa);
    generator.initialize(1024);
    KeyPair pair = generator.generateKeyPair();
    Signature pss = Signature.getInstance("RSASSA-PSS", psa);
    pss.setParameter(new PSSParameterSpec("SHA-512", "MGF1", MGF1ParameterSpec.SHA512, 64, 1));
    assertRefused(
        InvalidKeyException.class, Status.INVALID_ARGUMENT, () -> pss.initSign(pair.getPrivate()));
    assertRefused(
        InvalidKeyException.class, Status.INVALID_ARGUMENT, () -> pss.initVerify(pair.getPublic()));
  }

  @ParameterizedTest
  @CsvSource({
    "EC,SHA256withECDSA",
    "EC,NONEwithECDSAinP1363Format",
    "RSA,SHA256withRSA",
    "RSA,NONEwithRSA",
    "Ed448,EdDSA",
    "ML-DSA,ML-DSA",
    "SLH-DSA,SLH-DSA"
  })
  void damagedSignatureNeverVerifiesNorCrashes(String keyName, String name) throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance(keyName, psa).generateKeyPair();
    Signature ours = Signature.getInstance(name, psa);
    byte[] message = bytes(32, 4);
    byte[] good = sign(ours, pair.getPrivate(), message);
    ours.initVerify(pair.getPublic());
    Random random = new Random(5);
    for (int i = 0; i < 24; i++) {
      byte[] bad = i % 3 == 0 ? Arrays.copyOf(good, random.nextInt(good.length)) : good.clone();
      if (i % 3 != 0) {
        bad[i < 12 ? i : random.nextInt(bad.length)] ^= (byte) (1 + random.nextInt(255));
      }
      ours.update(message);
      try {
        assertThat(ours.verify(bad)).isFalse();
      } catch (SignatureException e) {
        assertThat(e).hasCauseInstanceOf(PsaException.class);
      }
    }
    ours.update(message);
    assertThat(ours.verify(good)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"ML-DSA", "ML-KEM", "SLH-DSA"})
  void truncatedOrForeignEncodingIsAnInvalidSpec(String name) throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance(name, psa).generateKeyPair();
    KeyFactory factory = KeyFactory.getInstance(name, psa);
    byte[] encoded = pair.getPublic().getEncoded();
    assertThat(
            factory.generatePublic(factory.getKeySpec(pair.getPublic(), X509EncodedKeySpec.class)))
        .isEqualTo(pair.getPublic());
    for (byte[] bad :
        List.of(
            new byte[0],
            Arrays.copyOf(encoded, encoded.length - 1),
            jdkPair("EC").getPublic().getEncoded())) {
      assertRefused(
          InvalidKeySpecException.class,
          Status.INVALID_ARGUMENT,
          () -> factory.generatePublic(new X509EncodedKeySpec(bad)));
      assertRefused(
          InvalidKeySpecException.class,
          Status.INVALID_ARGUMENT,
          () -> factory.generatePrivate(new PKCS8EncodedKeySpec(bad)));
    }
  }

  @ParameterizedTest
  @CsvSource({"AES,384", "AES,512", "AES,100", "SM4,256", "HmacSHA256,32", "ChaCha20,128"})
  void generatorRefusesASizeThatItsAlgorithmLacks(String name, int bits) {
    assertRefused(
        InvalidParameterException.class,
        Status.INVALID_ARGUMENT,
        () -> KeyGenerator.getInstance(name, psa).init(bits));
  }
}
