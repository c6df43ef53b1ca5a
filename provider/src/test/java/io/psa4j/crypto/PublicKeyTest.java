package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BC;
import static io.psa4j.crypto.Fixtures.BOTH;
import static io.psa4j.crypto.Fixtures.CRYPTO;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.generated;
import static io.psa4j.crypto.Fixtures.imported;
import static io.psa4j.crypto.Fixtures.named;
import static io.psa4j.crypto.Fixtures.on;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.crypto.Fixtures.unrestricted;
import static io.psa4j.keys.Algorithm.SHA_256;
import static io.psa4j.testing.Support.assertStatus;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RSA, ECIES and finite-field Diffie-Hellman against the JDK and Bouncy Castle's provider. */
class PublicKeyTest {
  private static final byte[] MESSAGE = counting(20);
  private static final KeyAttributes SHARED = unrestricted(KeyAttributes.of(KeyType.DERIVE));

  private static KeyPair rsa(int bits) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", "SunRsaSign");
    generator.initialize(bits);
    return generator.generateKeyPair();
  }

  private static PsaKey rsaKey(KeyPair pair) throws PsaException {
    return imported(
        KeyType.RSA_KEY_PAIR,
        PrivateKeyInfo.getInstance(pair.getPrivate().getEncoded()).getPrivateKey().getOctets());
  }

  @ParameterizedTest
  @ValueSource(ints = {1024, 1025, 1031})
  void oaepAndPkcs1DecryptTheJdksAndTheOtherWay(int bits) throws Exception {
    KeyPair pair = rsa(bits);
    PsaKey key = rsaKey(pair);
    PSource label = new PSource.PSpecified(MESSAGE);
    Map<Algorithm, OAEPParameterSpec> paddings = new HashMap<>();
    paddings.put(Algorithm.RSA_PKCS1V15_CRYPT, null);
    paddings.put(
        Algorithm.rsaOaep(SHA_256),
        new OAEPParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, label));
    paddings.put(
        Algorithm.rsaOaepMgf1Sha1(Algorithm.SHA_384),
        new OAEPParameterSpec("SHA-384", "MGF1", MGF1ParameterSpec.SHA1, label));
    for (Algorithm algorithm : paddings.keySet()) {
      OAEPParameterSpec spec = paddings.get(algorithm);
      byte[] given = spec == null ? NOTHING : MESSAGE;
      Cipher jdk =
          Cipher.getInstance(
              spec == null ? "RSA/ECB/PKCS1Padding" : "RSA/ECB/OAEPPadding", "SunJCE");
      int longest = Sizes.asymmetricPlaintextSize(key.attributes(), algorithm);
      for (byte[] plaintext : List.of(NOTHING, counting(longest))) {
        jdk.init(Cipher.DECRYPT_MODE, pair.getPrivate(), spec);
        assertThat(jdk.doFinal(CRYPTO.asymmetric().encrypt(key, algorithm, plaintext, given)))
            .isEqualTo(plaintext);
        jdk.init(Cipher.ENCRYPT_MODE, pair.getPublic(), spec);
        byte[] ciphertext = jdk.doFinal(plaintext);
        assertThat(CRYPTO.asymmetric().decrypt(key, algorithm, ciphertext, given))
            .isEqualTo(plaintext);
        assertStatus(
            spec == null ? Status.INVALID_ARGUMENT : Status.INVALID_PADDING,
            () -> CRYPTO.asymmetric().decrypt(key, algorithm, ciphertext, counting(1)));
      }
      assertStatus(
          Status.INVALID_ARGUMENT,
          () -> CRYPTO.asymmetric().encrypt(key, algorithm, counting(longest + 1), given));
    }
  }

  /** With SHA-512, these keys are too small for a salt as long as the hash. */
  @ParameterizedTest
  @CsvSource({"1024,256,32", "1025,256,32", "1026,256,32", "1024,512,62", "1025,512,62"})
  void pssSignsWithTheUsualSaltAndOnlyAnySaltVerifiesOthers(int bits, int hashBits, int usual)
      throws Exception {
    KeyPair pair = rsa(bits);
    PsaKey key = rsaKey(pair);
    Algorithm hash = named(Algorithm.class, "SHA_" + hashBits);
    String name = "SHA-" + hashBits;
    Signatures signatures = CRYPTO.signature();
    for (int salt : new int[] {0, 1, usual - 1, usual, (bits + 6) / 8 - hashBits / 8 - 2}) {
      Signature oracle = Signature.getInstance("RSASSA-PSS", BC);
      oracle.setParameter(new PSSParameterSpec(name, "MGF1", new MGF1ParameterSpec(name), salt, 1));
      byte[] theirs = Support.sign(oracle, pair.getPrivate(), MESSAGE);
      signatures.verifyMessage(key, Algorithm.rsaPssAnySalt(hash), MESSAGE, theirs);
      assertStatus(
          Status.INVALID_SIGNATURE,
          () -> signatures.verifyMessage(key, Algorithm.rsaPssAnySalt(hash), NOTHING, theirs));
      assertThat(
              outcome(() -> signatures.verifyMessage(key, Algorithm.rsaPss(hash), MESSAGE, theirs)))
          .isEqualTo(salt == usual ? OK : "INVALID_SIGNATURE");
      byte[] ours = signatures.signMessage(key, Algorithm.rsaPssAnySalt(hash), MESSAGE);
      assertThat(Support.verify(oracle, pair.getPublic(), MESSAGE, ours)).isEqualTo(salt == usual);
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"ED25519", "ED448"})
  void eciesSecretIsTheOraclesAgreementWithTheCiphertext(Curve curve) throws Exception {
    KeyPairGenerator generator =
        KeyPairGenerator.getInstance(curve.isWeierstrass() ? "EC" : curve.jcaName(), BC);
    if (curve.isWeierstrass()) {
      generator.initialize(new ECGenParameterSpec(curve.jcaName()));
    }
    KeyPair theirs = generator.generateKeyPair();
    byte[] point =
        SubjectPublicKeyInfo.getInstance(theirs.getPublic().getEncoded())
            .getPublicKeyData()
            .getOctets();
    PsaKey recipient = imported(KeyType.eccPublicKey(curve.family()), point);
    Encapsulation sent =
        CRYPTO.encapsulation().encapsulate(recipient, Algorithm.ECIES_SEC1, SHARED);
    assertThat(CRYPTO.exportKey(sent.key())).isEqualTo(agree(curve, theirs, sent.ciphertext()));

    PsaKey ours = generated(on(curve.family(), curve.bits()));
    byte[] expected = agree(curve, theirs, CRYPTO.exportPublicKey(ours));
    for (PsaCrypto crypto : BOTH) {
      PsaKey received =
          crypto.encapsulation().decapsulate(ours, Algorithm.ECIES_SEC1, point, SHARED);
      assertThat(crypto.exportKey(received))
          .isEqualTo(expected)
          .isEqualTo(
              crypto.exportKey(crypto.keyAgreement().agree(ours, Algorithm.ECDH, point, SHARED)));
    }
    assertStatus(
        Status.INVALID_ARGUMENT,
        () ->
            CRYPTO
                .encapsulation()
                .encapsulate(ours, Algorithm.ECIES_SEC1, KeyAttributes.of(KeyType.AES)));
  }

  private static byte[] agree(Curve curve, KeyPair own, byte[] point) throws Exception {
    byte[] encoded =
        new SubjectPublicKeyInfo(
                SubjectPublicKeyInfo.getInstance(own.getPublic().getEncoded()).getAlgorithm(),
                point)
            .getEncoded();
    KeyAgreement agreement = KeyAgreement.getInstance(curve.isWeierstrass() ? "ECDH" : "XDH", BC);
    agreement.init(own.getPrivate());
    agreement.doPhase(
        KeyFactory.getInstance(curve.isWeierstrass() ? "EC" : "XDH", BC)
            .generatePublic(new X509EncodedKeySpec(encoded)),
        true);
    return agreement.generateSecret();
  }

  /** RFC 7919 builds each prime from e, and RFC 3526 from pi, so their first digits tell them. */
  @ParameterizedTest
  @CsvSource({
    "RFC7919,2048,adf85458a2bb4a9a",
    "RFC7919,3072,adf85458a2bb4a9a",
    "RFC3526,2048,c90fdaa22168c234"
  })
  void ffdhKeepsLeadingZerosAndRefusesTheEndsOfTheRange(DhFamily family, int bits, String digits)
      throws Exception {
    int length = bits / 8;
    KeyType type = KeyType.dhKeyPair(family);
    // 2 to the power of the prime's size leaves exactly the prime's distance from that power.
    PsaKey probe =
        imported(type, BigIntegers.asUnsignedByteArray(length, BigInteger.valueOf(bits)));
    byte[] distance = CRYPTO.exportPublicKey(probe);
    BigInteger prime = BigInteger.ONE.shiftLeft(bits).subtract(new BigInteger(1, distance));
    assertThat(distance).hasSize(length).startsWith(0, 0);
    assertThat(prime.toString(16)).startsWith("f".repeat(16) + digits).endsWith("f".repeat(16));

    PsaKey key = generated(KeyAttributes.of(type, bits));
    BigInteger exponent = new BigInteger(1, CRYPTO.exportKey(key));
    assertThat(CRYPTO.keyAgreement().raw(key, Algorithm.FFDH, distance))
        .isEqualTo(
            BigIntegers.asUnsignedByteArray(
                length, new BigInteger(1, distance).modPow(exponent, prime)));
    for (BigInteger bad :
        List.of(BigInteger.ZERO, BigInteger.ONE, prime.subtract(BigInteger.ONE), prime)) {
      byte[] peer = BigIntegers.asUnsignedByteArray(length, bad);
      assertStatus(
          Status.INVALID_ARGUMENT, () -> CRYPTO.keyAgreement().raw(key, Algorithm.FFDH, peer));
    }
  }
}
