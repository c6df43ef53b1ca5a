package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Api.named;
import static io.psa4j.conformance.peers.Peers.bytes;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.platform.OpenSsl;
import io.psa4j.crypto.Encapsulation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.io.StringReader;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.bouncycastle.asn1.pkcs.DHParameter;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.crypto.signers.PlainDSAEncoding;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.util.BigIntegers;
import org.bouncycastle.util.io.pem.PemReader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Curves, ECIES, DH groups and RSA's rarer hashes against the openssl command. Keys and messages
 * are seeded; each side draws its own nonces. Bouncy Castle only reads and writes DER here.
 */
@Tag("outside")
class OpenSslPublicKeyTest {
  private static final byte[] NO_CONTEXT = {};

  private OpenSsl openssl;
  private Random random;

  @BeforeEach
  void prepare(@TempDir Path folder, TestInfo test) {
    openssl = new OpenSsl(folder);
    random = new Random(test.getDisplayName().hashCode());
  }

  record Curve(String name, EccFamily family, int bits) {
    KeyType type() {
      return KeyType.eccKeyPair(family);
    }

    int length() {
      return (bits + 7) / 8;
    }
  }

  static Stream<Curve> weierstrass() {
    return Stream.concat(
        Stream.of(
            new Curve("secp224r1", EccFamily.SECP_R1, 224),
            new Curve("prime256v1", EccFamily.SECP_R1, 256),
            new Curve("secp384r1", EccFamily.SECP_R1, 384),
            new Curve("secp521r1", EccFamily.SECP_R1, 521),
            new Curve("secp256k1", EccFamily.SECP_K1, 256)),
        Stream.of(224, 256, 320, 384, 512)
            .map(bits -> new Curve("brainpoolP" + bits + "r1", EccFamily.BRAINPOOL_P_R1, bits)));
  }

  static Stream<Curve> curves() {
    return Stream.concat(
        weierstrass(),
        Stream.of(
            new Curve("X25519", EccFamily.MONTGOMERY, 255),
            new Curve("X448", EccFamily.MONTGOMERY, 448)));
  }

  /** A private key, and the public key that OpenSSL computes from it. */
  private record Pair(DEROctetString scalar, SubjectPublicKeyInfo info) {
    byte[] secret() {
      return scalar.getOctets();
    }

    byte[] point() {
      return info.getPublicKeyData().getOctets();
    }
  }

  /** Draws a private key, and gives it to OpenSSL in a file. */
  private Pair pair(Curve curve, String file) throws Exception {
    byte[] secret =
        BigIntegers.asUnsignedByteArray(curve.length(), new BigInteger(curve.bits() - 1, random));
    ASN1ObjectIdentifier oid =
        ASN1ObjectIdentifier.getInstance(
            openssl.run("asn1parse -genstr OID:%s -noout -out -", curve.name()));
    DEROctetString octets = new DEROctetString(secret);
    PrivateKeyInfo key =
        curve.family() == EccFamily.MONTGOMERY
            ? new PrivateKeyInfo(new AlgorithmIdentifier(oid), octets)
            : new PrivateKeyInfo(
                new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, oid),
                new DERSequence(new ASN1Integer(1), octets));
    openssl.write(file, key.getEncoded());
    return new Pair(
        octets,
        SubjectPublicKeyInfo.getInstance(openssl.run("pkey -in %s -pubout -outform DER", file)));
  }

  /** Returns what OpenSSL agrees between the file "key", which holds a pair, and a point. */
  private byte[] agreed(Pair pair, byte[] point) throws Exception {
    openssl.write("peer", new SubjectPublicKeyInfo(pair.info().getAlgorithm(), point).getEncoded());
    return openssl.run("pkeyutl -derive -inkey key -peerkey peer");
  }

  /** PSA's ECIES is the key agreement of SEC 1, 5.1: an ephemeral point, and the ECDH secret. */
  @ParameterizedTest
  @MethodSource("curves")
  void ecdhAndEcies_agreeWithOpenSslBothWays(Curve curve) throws Exception {
    Pair recipient = pair(curve, "key");
    byte[] ephemeral = pair(curve, "ephemeral").point();
    byte[] expected = agreed(recipient, ephemeral);
    assertThat(expected).hasSize(curve.length());
    for (Api api : Api.BOTH) {
      PsaCrypto crypto = api.crypto();
      PsaKey key = api.key(curve.type(), recipient.secret());
      assertThat(crypto.exportPublicKey(key)).isEqualTo(recipient.point());
      assertThat(crypto.keyAgreement().raw(key, Algorithm.ECDH, ephemeral)).isEqualTo(expected);
      PsaKey received =
          crypto.encapsulation().decapsulate(key, Algorithm.ECIES_SEC1, ephemeral, Api.READABLE);
      assertThat(crypto.exportKey(received)).isEqualTo(expected);

      PsaKey theirs = api.key(curve.type().publicKey(), recipient.point());
      Encapsulation sent =
          crypto.encapsulation().encapsulate(theirs, Algorithm.ECIES_SEC1, Api.READABLE);
      assertThat(crypto.exportKey(sent.key())).isEqualTo(agreed(recipient, sent.ciphertext()));
    }
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void ecdsa_passesBothWaysWithOpenSsl(Curve curve) throws Exception {
    Pair pair = pair(curve, "key");
    byte[] message = bytes(random, 100);
    // The encodings take only a length and an upper bound from the order.
    BigInteger order = BigInteger.ONE.shiftLeft(curve.bits()).subtract(BigInteger.ONE);
    BigInteger[] theirs =
        StandardDSAEncoding.INSTANCE.decode(order, openssl.run(message, "dgst -sha384 -sign key"));
    Algorithm ecdsa = Algorithm.ecdsa(Algorithm.SHA_384);
    for (Api api : Api.BOTH) {
      PsaKey key = api.key(curve.type(), pair.secret());
      api.assertVerifies(
          key,
          ecdsa,
          message,
          NO_CONTEXT,
          PlainDSAEncoding.INSTANCE.encode(order, theirs[0], theirs[1]));
      BigInteger[] ours =
          PlainDSAEncoding.INSTANCE.decode(
              order, api.crypto().signature().signMessage(key, ecdsa, message));
      openssl.write("signature", StandardDSAEncoding.INSTANCE.encode(order, ours[0], ours[1]));
      openssl.run(message, "dgst -sha384 -prverify key -signature signature");
    }
  }

  @ParameterizedTest
  @CsvSource({"RFC7919, ffdhe", "RFC3526, modp_"})
  void dhGroups_areOpenSsls(DhFamily family, String prefix) throws Exception {
    for (int bits : new int[] {2048, 3072, 4096, 6144, 8192}) {
      byte[] pem = openssl.run("genpkey -genparam -algorithm DH -pkeyopt group:%s%s", prefix, bits);
      DHParameter group;
      try (PemReader reader = new PemReader(new StringReader(new String(pem, US_ASCII)))) {
        group = DHParameter.getInstance(reader.readPemObject().getContent());
      }
      BigInteger secret = new BigInteger(256, random);
      PsaKey key =
          Api.DEFAULT.key(
              KeyType.dhKeyPair(family), BigIntegers.asUnsignedByteArray(bits / 8, secret));
      assertThat(new BigInteger(1, Api.DEFAULT.crypto().exportPublicKey(key)))
          .isEqualTo(group.getG().modPow(secret, group.getP()));
    }
  }

  @ParameterizedTest
  @CsvSource({"RIPEMD160, ripemd160", "MD5, md5"})
  void rsaPkcs1Signature_isOpenSsls(String hash, String theirs) throws Exception {
    SecureRandom seeded = SecureRandom.getInstance("SHA1PRNG", "SUN");
    seeded.setSeed(1);
    KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA", "SunRsaSign");
    generator.initialize(1024, seeded);
    byte[] encoded = generator.generateKeyPair().getPrivate().getEncoded();
    openssl.write("key", encoded);
    byte[] message = bytes(random, 100);
    byte[] expected = openssl.run(message, "dgst -%s -sign key", theirs);
    Algorithm rsa = Algorithm.rsaPkcs1v15Sign(named(Algorithm.class, hash));
    for (Api api : Api.BOTH) {
      PsaKey key =
          api.key(
              KeyType.RSA_KEY_PAIR,
              PrivateKeyInfo.getInstance(encoded).getPrivateKey().getOctets());
      assertThat(api.crypto().signature().signMessage(key, rsa, message)).isEqualTo(expected);
      api.assertVerifies(key, rsa, message, NO_CONTEXT, expected);
    }
  }
}
