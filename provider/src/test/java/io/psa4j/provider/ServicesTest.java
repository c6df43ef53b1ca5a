package io.psa4j.provider;

import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.sign;
import static io.psa4j.testing.Support.verify;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.provider.spec.PsaImportSpec;
import io.psa4j.testing.Support;
import java.io.ByteArrayOutputStream;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.InvalidParameterException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Signature;
import java.security.SignatureException;
import java.security.interfaces.ECPrivateKey;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.PSSParameterSpec;
import java.util.Arrays;
import java.util.List;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JCA services, against the JDK's own. */
class ServicesTest {
  private static final byte[] MESSAGE = bytes(100, 1);
  private static final PSSParameterSpec PSS =
      new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1);

  private final Provider psa = new PsaProvider();

  private KeyPair opaquePair(String algorithm, KeyAttributes attributes)
      throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, psa);
    generator.initialize(new PsaAttributes(attributes));
    return generator.generateKeyPair();
  }

  private SecretKey opaqueAes(KeyUsage... usage) throws GeneralSecurityException {
    KeyGenerator generator = KeyGenerator.getInstance("AES", psa);
    generator.init(
        new PsaAttributes(KeyAttributes.empty().withUsage(usage).withAlgorithm(Algorithm.GCM)));
    return generator.generateKey();
  }

  private static KeyAttributes anyUse(int bits) {
    return KeyAttributes.empty()
        .withBits(bits)
        .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.DERIVE)
        .withAlgorithm(Algorithm.ANY);
  }

  @ParameterizedTest
  @CsvSource({
    "EC,256,SHA256withECDSA",
    "EC,384,SHA384withECDSA",
    "EC,521,SHA512withECDSAinP1363Format",
    "RSA,2048,SHA256withRSA",
    "RSA,2048,SHA512/256withRSA",
    "RSA,2048,RSASSA-PSS",
    "RSASSA-PSS,2048,RSASSA-PSS",
    "Ed25519,255,Ed25519",
    "EdDSA,448,EdDSA"
  })
  void signaturesPassBetweenUsAndTheJdk(String keyAlgorithm, int bits, String name)
      throws Exception {
    KeyPair opaque = opaquePair(keyAlgorithm, anyUse(bits));
    KeyPair plain = jdkPair(keyAlgorithm);
    Signature ours = Signature.getInstance(name, psa);
    Signature jdk = Signature.getInstance(name);
    if (name.equals("RSASSA-PSS")) {
      ours.setParameter(PSS);
      jdk.setParameter(PSS);
      assertThat(ours.getParameters().getEncoded()).isEqualTo(jdk.getParameters().getEncoded());
    }
    assertThat(verify(jdk, opaque.getPublic(), MESSAGE, sign(ours, opaque.getPrivate(), MESSAGE)))
        .isTrue();
    ours.update(MESSAGE);
    assertThat(verify(jdk, opaque.getPublic(), MESSAGE, ours.sign())).as("reused").isTrue();
    assertThat(verify(jdk, plain.getPublic(), MESSAGE, sign(ours, plain.getPrivate(), MESSAGE)))
        .isTrue();
    byte[] signature = sign(jdk, plain.getPrivate(), MESSAGE);
    assertThat(verify(ours, plain.getPublic(), MESSAGE, signature)).isTrue();
    assertThat(verify(ours, plain.getPublic(), new byte[1], signature)).isFalse();
    assertThat(opaque.getPrivate().getAlgorithm()).isEqualTo(plain.getPublic().getAlgorithm());
  }

  @Test
  void unusualPssSaltWorksWithAPlainKeyAndIsRefusedWithAnOpaqueOne() throws Exception {
    PSSParameterSpec salt20 =
        new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 20, 1);
    KeyPair plain = jdkPair("RSA");
    Signature ours = Signature.getInstance("RSASSA-PSS", psa);
    ours.initSign(plain.getPrivate());
    ours.setParameter(salt20);
    ours.update(MESSAGE);
    Signature jdk = Signature.getInstance("RSASSA-PSS");
    jdk.setParameter(salt20);
    assertThat(verify(jdk, plain.getPublic(), MESSAGE, ours.sign())).isTrue();
    PrivateKey opaque = opaquePair("RSA", anyUse(1024)).getPrivate();
    assertRefused(InvalidKeyException.class, Status.NOT_SUPPORTED, () -> ours.initSign(opaque));
  }

  @Test
  void policyRefusesAtInit() throws Exception {
    PrivateKey key =
        opaquePair("RSA", anyUse(1024).withAlgorithm(Algorithm.rsaPkcs1v15Sign(Algorithm.SHA_256)))
            .getPrivate();
    for (String name : List.of("SHA384withRSA", "RSASSA-PSS")) {
      assertRefused(
          InvalidKeyException.class,
          Status.NOT_PERMITTED,
          () -> Signature.getInstance(name, psa).initSign(key));
    }
    SecretKey encryptOnly = opaqueAes(KeyUsage.ENCRYPT);
    assertRefused(
        InvalidKeyException.class,
        Status.NOT_PERMITTED,
        () ->
            Cipher.getInstance("AES/GCM/NoPadding", psa)
                .init(Cipher.DECRYPT_MODE, encryptOnly, new GCMParameterSpec(128, new byte[12])));
    PrivateKey signOnly =
        opaquePair("EC", anyUse(256).withUsage(KeyUsage.SIGN_MESSAGE)).getPrivate();
    assertRefused(
        InvalidKeyException.class,
        Status.NOT_PERMITTED,
        () -> KeyAgreement.getInstance("ECDH", psa).init(signOnly));
  }

  @Test
  void looseDerIsNotASignature() throws Exception {
    KeyPair pair = jdkPair("EC");
    Signature ours = Signature.getInstance("SHA256withECDSA", psa);
    byte[] signature = sign(ours, pair.getPrivate(), MESSAGE);
    byte[] trailing = Arrays.copyOf(signature, signature.length + 1);
    assertThatThrownBy(() -> verify(ours, pair.getPublic(), MESSAGE, trailing))
        .isInstanceOf(SignatureException.class);
    assertThat(verify(ours, pair.getPublic(), MESSAGE, Support.hex("3006020100020100"))).isFalse();
    assertThat(verify(ours, pair.getPublic(), MESSAGE, signature)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"EC,256,ECDH", "X25519,255,XDH", "X448,448,X448"})
  void agreementMatchesTheJdk(String keyAlgorithm, int bits, String name) throws Exception {
    KeyPair opaque = opaquePair(keyAlgorithm, anyUse(bits));
    KeyPair plain = jdkPair(keyAlgorithm);
    KeyAgreement ours = KeyAgreement.getInstance(name, psa);
    ours.init(opaque.getPrivate());
    ours.doPhase(plain.getPublic(), true);
    KeyAgreement jdk = KeyAgreement.getInstance(name);
    jdk.init(plain.getPrivate());
    jdk.doPhase(opaque.getPublic(), true);
    assertThat(ours.generateSecret("TlsPremasterSecret").getEncoded())
        .isEqualTo(jdk.generateSecret());
  }

  @Test
  void gcmMatchesTheJdkInPlaceAndWantsANewNonce() throws Exception {
    SecretKey key = new SecretKeySpec(bytes(32, 2), "AES");
    GCMParameterSpec nonce = new GCMParameterSpec(128, bytes(12, 3));
    Cipher jdk = Cipher.getInstance("AES/GCM/NoPadding");
    jdk.init(Cipher.ENCRYPT_MODE, key, nonce);
    jdk.updateAAD(MESSAGE);
    Cipher ours = Cipher.getInstance("AES/GCM/NoPadding", psa);
    ours.init(Cipher.ENCRYPT_MODE, key, nonce);
    ours.updateAAD(MESSAGE);
    byte[] buffer = Arrays.copyOf(MESSAGE, ours.getOutputSize(MESSAGE.length));
    assertThatThrownBy(() -> ours.doFinal(buffer, 0, MESSAGE.length, buffer, 1))
        .isInstanceOf(ShortBufferException.class);
    ours.doFinal(buffer, 0, MESSAGE.length, buffer, 0);
    assertThat(buffer).isEqualTo(jdk.doFinal(MESSAGE));
    assertThatThrownBy(() -> ours.doFinal(MESSAGE)).isInstanceOf(IllegalStateException.class);
    assertThatThrownBy(() -> ours.init(Cipher.ENCRYPT_MODE, key, nonce))
        .isInstanceOf(InvalidAlgorithmParameterException.class);

    ours.init(Cipher.DECRYPT_MODE, key, nonce);
    assertThat(ours.update(buffer)).isNullOrEmpty();
    assertThatThrownBy(ours::doFinal)
        .as("without its associated data")
        .isInstanceOf(AEADBadTagException.class);
    ours.updateAAD(MESSAGE);
    assertThat(ours.doFinal(buffer)).isEqualTo(MESSAGE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"SHA224", "SHA256", "SHA384", "SHA512", "SHA512/224", "SHA512/256"})
  void digestAndHmacMatchTheJdk(String hash) throws Exception {
    MessageDigest digest = MessageDigest.getInstance(hash, psa);
    digest.update(MESSAGE);
    assertThat(((MessageDigest) digest.clone()).digest())
        .isEqualTo(digest.digest())
        .isEqualTo(MessageDigest.getInstance(hash).digest(MESSAGE));
    SecretKeySpec plain = new SecretKeySpec(bytes(20, 4), "TlsFinishedSecret");
    SecretKey opaque =
        SecretKeyFactory.getInstance("Hmac" + hash, psa)
            .generateSecret(new PsaImportSpec(plain, anyUse(0)));
    Mac jdk = Mac.getInstance("Hmac" + hash);
    jdk.init(plain);
    Mac ours = Mac.getInstance("Hmac" + hash, psa);
    for (SecretKey key : List.of(plain, opaque)) {
      ours.init(key);
      assertThat(ours.doFinal(MESSAGE))
          .isEqualTo(ours.doFinal(MESSAGE))
          .isEqualTo(jdk.doFinal(MESSAGE));
    }
    assertThat(opaque.getEncoded()).isNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC", "Ed25519", "XDH"})
  void generatorWithoutAttributesMakesWhatTheJdkMakes(String algorithm) throws Exception {
    KeyPair ours = KeyPairGenerator.getInstance(algorithm, psa).generateKeyPair();
    KeyPair jdk = KeyPairGenerator.getInstance(algorithm).generateKeyPair();
    assertThat(ours.getPrivate()).hasSameClassAs(jdk.getPrivate());
    assertThat(ours.getPublic().getEncoded()).hasSameSizeAs(jdk.getPublic().getEncoded());
    assertThat(KeyGenerator.getInstance("AES", psa).generateKey().getEncoded())
        .hasSameSizeAs(KeyGenerator.getInstance("AES").generateKey().getEncoded());
  }

  @Test
  void opaqueKeyHasNoSideDoor() throws Exception {
    KeyPair plain = jdkPair("EC");
    KeyFactory factory = KeyFactory.getInstance("EC", psa);
    PrivateKey key =
        factory.generatePrivate(
            new PsaImportSpec(new PKCS8EncodedKeySpec(plain.getPrivate().getEncoded()), anyUse(0)));
    assertThat(key.getEncoded()).isNull();
    assertThat(key.getFormat()).isNull();
    assertThat(key).isNotInstanceOf(ECPrivateKey.class).isSameAs(factory.translateKey(key));
    assertThat(key.toString())
        .doesNotContain(((ECPrivateKey) plain.getPrivate()).getS().toString(16));
    assertRefused(
        InvalidKeySpecException.class,
        Status.NOT_PERMITTED,
        () -> factory.getKeySpec(key, PKCS8EncodedKeySpec.class));
    assertThatThrownBy(() -> new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(key))
        .isInstanceOf(NotSerializableException.class);
    Cipher wrapper = Cipher.getInstance("AES/GCM/NoPadding", psa);
    wrapper.init(Cipher.WRAP_MODE, new SecretKeySpec(new byte[16], "AES"));
    assertRefused(InvalidKeyException.class, Status.NOT_PERMITTED, () -> wrapper.wrap(key));
    assertThat(PsaKeys.publicKey((PsaKey) key)).isEqualTo(plain.getPublic());
  }

  @Test
  void misspeltSettingIsAnError(@TempDir Path temp) throws Exception {
    Path file = Files.writeString(temp.resolve("psa.properties"), "psa.exprot=allow");
    assertThatThrownBy(() -> psa.configure(file.toString()))
        .isInstanceOf(InvalidParameterException.class)
        .hasMessageContaining("psa.exprot");
    assertThatThrownBy(() -> psa.configure(temp.resolve("none").toString()))
        .hasMessageContaining("no such file");
  }
}
