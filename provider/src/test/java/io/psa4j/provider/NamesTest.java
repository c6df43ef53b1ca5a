package io.psa4j.provider;

import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.chain;
import static io.psa4j.testing.Support.hex;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.password;
import static io.psa4j.testing.Support.sign;
import static io.psa4j.testing.Support.verify;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.spec.PsaCounterKdfSpec;
import io.psa4j.provider.spec.PsaImportSpec;
import io.psa4j.testing.Support;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.Security;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/**
 * What a name means with psa4j's own keys, and to a program that does or does not name the
 * provider.
 */
@Isolated("It changes the JVM's list of providers.")
class NamesTest {
  private static final byte[] MESSAGE = bytes(48, 2);
  private static final SecretKey AES = new SecretKeySpec(bytes(16, 1), "AES");
  private static final SecretKey HMAC = new SecretKeySpec(bytes(32, 1), "HmacSHA256");
  private static final Provider BC = new BouncyCastleProvider();

  @TempDir Path temp;
  private Provider psa;

  @BeforeEach
  void install() {
    psa = new PsaProvider(Support.settings(temp));
    Security.insertProviderAt(psa, 1);
  }

  @AfterEach
  void remove() {
    Security.removeProvider(psa.getName());
  }

  private SecretKey opaque(SecretKey plain, Algorithm algorithm, KeyUsage... usage)
      throws Exception {
    return SecretKeyFactory.getInstance(plain.getAlgorithm(), psa)
        .generateSecret(
            new PsaImportSpec(
                (KeySpec) plain, KeyAttributes.empty().withAlgorithm(algorithm).withUsage(usage)));
  }

  @Test
  void everyCipherAlias_isFoundWithoutTheProvidersName() throws Exception {
    String prefix = "Alg.Alias.Cipher.";
    List<String> aliases =
        psa.stringPropertyNames().stream()
            .filter(key -> key.startsWith(prefix) && key.contains("/"))
            .map(key -> key.substring(prefix.length()))
            .toList();
    assertThat(aliases).contains("AES/CBC/PKCS7Padding").hasSizeGreaterThan(20);
    for (String alias : aliases) {
      assertThat(Cipher.getInstance(alias).getProvider()).as(alias).isSameAs(psa);
    }

    Cipher cipher = Cipher.getInstance("AES/CBC/PKCS7Padding");
    Cipher jdk = Cipher.getInstance("AES/CBC/PKCS5Padding", "SunJCE");
    for (SecretKey key : List.of(AES, opaque(AES, Algorithm.CBC_PKCS7, KeyUsage.ENCRYPT))) {
      cipher.init(Cipher.ENCRYPT_MODE, key);
      jdk.init(Cipher.DECRYPT_MODE, AES, cipher.getParameters());
      assertThat(jdk.doFinal(cipher.doFinal(MESSAGE))).isEqualTo(MESSAGE);
    }
  }

  @Test
  void oaepWithoutAHyphen_masksAsBouncyCastleDoes_unlessTheProviderIsNamed() throws Exception {
    String name = "RSA/ECB/OAEPWithSHA256AndMGF1Padding";
    KeyPair pair = jdkPair("RSA");
    PrivateKey opaque =
        KeyFactory.getInstance("RSA")
            .generatePrivate(
                new PsaImportSpec(
                    new PKCS8EncodedKeySpec(pair.getPrivate().getEncoded()),
                    KeyAttributes.empty()
                        .withUsage(KeyUsage.DECRYPT)
                        .withAlgorithm(Algorithm.rsaOaep(Algorithm.SHA_256))
                        .withSecondAlgorithm(Algorithm.rsaOaepMgf1Sha1(Algorithm.SHA_256))));
    Cipher bc = Cipher.getInstance(name, BC);
    Cipher jdk = Cipher.getInstance("RSA/ECB/OAEPWithSHA-256AndMGF1Padding", "SunJCE");
    bc.init(Cipher.ENCRYPT_MODE, pair.getPublic());
    jdk.init(Cipher.ENCRYPT_MODE, pair.getPublic());

    for (PrivateKey key : List.of(pair.getPrivate(), opaque)) {
      Cipher unnamed = Cipher.getInstance(name);
      unnamed.init(Cipher.DECRYPT_MODE, key);
      assertThat(unnamed.doFinal(bc.doFinal(MESSAGE))).isEqualTo(MESSAGE);
      for (Cipher named : List.of(Cipher.getInstance(name, psa), Cipher.getInstance(name, "PSA"))) {
        named.init(Cipher.DECRYPT_MODE, key);
        assertThat(named.doFinal(jdk.doFinal(MESSAGE))).isEqualTo(MESSAGE);
      }
    }
  }

  @Test
  void chaCha7539_isReadThroughItsIv() throws Exception {
    SecretKey plain = new SecretKeySpec(bytes(32, 3), "ChaCha20");
    for (SecretKey key : List.of(plain, opaque(plain, Algorithm.STREAM_CIPHER, KeyUsage.ENCRYPT))) {
      Cipher ours = Cipher.getInstance("ChaCha7539", psa);
      Cipher bc = Cipher.getInstance("ChaCha7539", BC);
      ours.init(Cipher.ENCRYPT_MODE, key);
      bc.init(Cipher.DECRYPT_MODE, plain, new IvParameterSpec(ours.getIV()));
      assertThat(bc.doFinal(ours.doFinal(MESSAGE))).isEqualTo(MESSAGE);
    }
  }

  @Test
  void keyWrap_givesTheCheckValueAsItsIv() throws Exception {
    for (String name : List.of("AES/KW/NoPadding", "AES/KWP/NoPadding")) {
      Cipher ours = Cipher.getInstance(name);
      Cipher jdk = Cipher.getInstance(name, "SunJCE");
      SecretKey key =
          opaque(
              AES,
              name.contains("KWP") ? Algorithm.KWP : Algorithm.KW,
              KeyUsage.WRAP,
              KeyUsage.UNWRAP);
      ours.init(Cipher.WRAP_MODE, key);
      jdk.init(Cipher.WRAP_MODE, AES);
      assertThat(ours.getIV()).isEqualTo(jdk.getIV());
      ours.init(Cipher.UNWRAP_MODE, key, ours.getParameters());
      assertThat(ours.unwrap(jdk.wrap(AES), "AES", Cipher.SECRET_KEY)).isEqualTo(AES);
    }
  }

  @Test
  void macOfAnOpaqueKey_isClonedInMidMessage() throws Exception {
    Mac jdk = Mac.getInstance("HmacSHA256", "SunJCE");
    jdk.init(HMAC);
    for (Mac mac : List.of(Mac.getInstance("HmacSHA256"), Mac.getInstance("HmacSHA256", psa))) {
      mac.init(opaque(HMAC, Algorithm.hmac(Algorithm.SHA_256), KeyUsage.SIGN_MESSAGE));
      mac.update(MESSAGE, 0, 40);
      Mac clone = (Mac) mac.clone();
      mac.update(MESSAGE, 40, 8);
      assertThat(mac.doFinal()).isEqualTo(jdk.doFinal(MESSAGE));
      assertThat(clone.doFinal()).isEqualTo(jdk.doFinal(Arrays.copyOf(MESSAGE, 40)));
    }
  }

  @Test
  void truncatedMac_isTheStartOfTheWholeOne_andKeepsToThePolicy() throws Exception {
    Mac jdk = Mac.getInstance("HmacSHA256", "SunJCE");
    jdk.init(HMAC);
    for (int length : new int[] {4, 10, 16}) {
      Mac mac = Mac.getInstance("HmacSHA256Trunc" + 8 * length);
      SecretKey key =
          opaque(
              HMAC, Algorithm.hmac(Algorithm.SHA_256).withTagLength(length), KeyUsage.SIGN_MESSAGE);
      mac.init(key);
      assertThat(mac.getMacLength()).isEqualTo(length);
      assertThat(mac.doFinal(MESSAGE)).isEqualTo(Arrays.copyOf(jdk.doFinal(MESSAGE), length));
      assertRefused(
          InvalidKeyException.class,
          Status.NOT_PERMITTED,
          () -> Mac.getInstance("HmacSHA256").init(key));
    }
    for (String bits : List.of("24", "100", "256", "0128", "")) {
      assertThatThrownBy(() -> Mac.getInstance("HmacSHA256Trunc" + bits))
          .isInstanceOf(NoSuchAlgorithmException.class);
    }
  }

  @Test
  void counterKdf_isTheMacOfCounterLabelContextAndLength() throws Exception {
    Mac jdk = Mac.getInstance("HmacSHA256", "SunJCE");
    jdk.init(HMAC);
    byte[] expected =
        Arrays.copyOf(jdk.doFinal(hex("00000001" + "6162" + "00" + "0a0b0c" + "00000080")), 16);
    SecretKeyFactory factory = SecretKeyFactory.getInstance("SP800-108CounterWithHmacSHA256");
    SecretKey opaque =
        opaque(HMAC, Algorithm.sp800108CounterHmac(Algorithm.SHA_256), KeyUsage.DERIVE);

    for (SecretKey secret : List.of(HMAC, opaque)) {
      var inputs = new PsaCounterKdfSpec(secret, hex("6162"), hex("0a0b0c"), "AES", 128);
      assertThat(factory.generateSecret(inputs)).isEqualTo(new SecretKeySpec(expected, "AES"));
      assertThat(
              factory
                  .generateSecret(
                      new PsaImportSpec(
                          inputs,
                          KeyAttributes.empty()
                              .withAlgorithm(Algorithm.GCM)
                              .withUsage(KeyUsage.ENCRYPT)))
                  .getEncoded())
          .isNull();
    }
    SecretKey signing = opaque(HMAC, Algorithm.hmac(Algorithm.SHA_256), KeyUsage.SIGN_MESSAGE);
    assertRefused(
        InvalidKeySpecException.class,
        Status.NOT_PERMITTED,
        () ->
            factory.generateSecret(new PsaCounterKdfSpec(signing, hex("61"), hex(""), "AES", 128)));
  }

  @Test
  void seededGenerator_givesTheJdksKey() throws Exception {
    List<PublicKey> keys = new ArrayList<>();
    for (KeyPairGenerator generator :
        List.of(KeyPairGenerator.getInstance("EC"), KeyPairGenerator.getInstance("EC", "SunEC"))) {
      SecureRandom seeded = SecureRandom.getInstance("SHA1PRNG");
      seeded.setSeed(MESSAGE);
      generator.initialize(256, seeded);
      keys.add(generator.generateKeyPair().getPublic());
    }
    assertThat(keys.get(0)).isEqualTo(keys.get(1));
  }

  @Test
  void generatedMlDsaKey_entersAKeyStore_thoughTheJdkDropsItsSeed() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("ML-DSA").generateKeyPair();
    KeyStore store = KeyStore.getInstance("PSA");
    store.load(null, null);
    store.setKeyEntry("key", pair.getPrivate(), password(), chain(pair.getPublic()));

    byte[] signature =
        sign(
            Signature.getInstance("ML-DSA"), (PrivateKey) store.getKey("key", password()), MESSAGE);
    assertThat(verify(Signature.getInstance("ML-DSA"), pair.getPublic(), MESSAGE, signature))
        .isTrue();
  }

  @Test
  void certificateWhoseEcdsaNamesItsCurve_verifies() throws Exception {
    KeyPair pair = jdkPair("EC");
    org.bouncycastle.asn1.x509.Certificate model =
        org.bouncycastle.asn1.x509.Certificate.getInstance(chain(pair.getPublic())[0].getEncoded());
    var algorithm =
        new AlgorithmIdentifier(
            X9ObjectIdentifiers.ecdsa_with_SHA256, X9ObjectIdentifiers.prime256v1);
    ASN1Encodable[] fields = ASN1Sequence.getInstance(model.getTBSCertificate()).toArray();
    fields[2] = algorithm;
    DERSequence signed = new DERSequence(fields);
    byte[] signature =
        sign(
            Signature.getInstance("SHA256withECDSA", "SunEC"),
            pair.getPrivate(),
            signed.getEncoded());
    byte[] encoded =
        new DERSequence(new ASN1Encodable[] {signed, algorithm, new DERBitString(signature)})
            .getEncoded();
    Certificate certificate =
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(encoded));

    certificate.verify(pair.getPublic());
    assertThatThrownBy(() -> certificate.verify(jdkPair("EC").getPublic()))
        .isInstanceOf(SignatureException.class);
  }

  @Test
  void keyThatIsWipedAfterInit_isStillTheOneThatEncrypts() throws Exception {
    byte[] material = AES.getEncoded();
    @SuppressWarnings("serial")
    SecretKey wiped =
        new SecretKeySpec(material, "AES") {
          @Override
          public byte[] getEncoded() {
            return material.clone();
          }
        };
    var nonce = new GCMParameterSpec(128, bytes(12, 5));
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    Cipher jdk = Cipher.getInstance("AES/GCM/NoPadding", "SunJCE");
    cipher.init(Cipher.ENCRYPT_MODE, wiped, nonce);
    jdk.init(Cipher.ENCRYPT_MODE, AES, nonce);
    Arrays.fill(material, (byte) 0);

    assertThat(cipher.update(MESSAGE)).isEqualTo(jdk.update(MESSAGE));
  }

  @Test
  void usedNonce_isRefusedWithPsa4jLast_afterAnOpaqueKey() throws Exception {
    Security.removeProvider(psa.getName());
    Security.addProvider(psa);
    var nonce = new GCMParameterSpec(128, bytes(12, 5));
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(Cipher.ENCRYPT_MODE, opaque(AES, Algorithm.GCM, KeyUsage.ENCRYPT));
    cipher.init(Cipher.ENCRYPT_MODE, AES, nonce);
    cipher.doFinal(MESSAGE);

    assertThatThrownBy(() -> cipher.init(Cipher.ENCRYPT_MODE, AES, nonce))
        .isInstanceOf(InvalidAlgorithmParameterException.class);
  }

  @Test
  void keyThatUnwrapsItselfWhenItIsRead_findsPsa4j() throws Exception {
    SecretKey wrapping = opaque(AES, Algorithm.ECB_NO_PADDING, KeyUsage.DECRYPT);
    @SuppressWarnings("serial")
    SecretKey lazy =
        new SecretKeySpec(new byte[16], "AES") {
          @Override
          public byte[] getEncoded() {
            try {
              Cipher inner = Cipher.getInstance("AES/ECB/NoPadding", "PSA");
              inner.init(Cipher.DECRYPT_MODE, wrapping);
              return inner.doFinal(new byte[16]);
            } catch (GeneralSecurityException e) {
              throw new IllegalStateException(e);
            }
          }
        };
    Cipher cipher = Cipher.getInstance("AES");
    Cipher jdk = Cipher.getInstance("AES", "SunJCE");
    cipher.init(Cipher.ENCRYPT_MODE, AES);
    cipher.init(Cipher.ENCRYPT_MODE, lazy);
    jdk.init(Cipher.ENCRYPT_MODE, lazy);

    assertThat(cipher.doFinal(MESSAGE)).isEqualTo(jdk.doFinal(MESSAGE));
  }
}
