package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Peers.BC;
import static io.psa4j.conformance.peers.Peers.PSA;
import static io.psa4j.conformance.peers.Peers.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.conformance.peers.Peers.Peer;
import io.psa4j.provider.spec.PsaContextSpec;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Security;
import java.security.Signature;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.crypto.params.LMOtsParameters;
import org.bouncycastle.crypto.params.LMSigParameters;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.jcajce.spec.ContextParameterSpec;
import org.bouncycastle.pqc.jcajce.provider.BouncyCastlePQCProvider;
import org.bouncycastle.pqc.jcajce.spec.LMSKeyGenParameterSpec;
import org.bouncycastle.pqc.jcajce.spec.XMSSMTParameterSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every Signature, in both directions. */
class SignaturePeersTest {
  private static final List<String> CURVES = List.of("secp256r1", "secp384r1", "secp521r1");

  /** The SLH-DSA sets with small signatures take seconds to sign, and share the others' rows. */
  static Stream<String> signatures() {
    return Peers.names("Signature").stream()
        .filter(name -> !name.matches("HSS.*|XMSS.*|SLH.*(\\dS|192F|256F)(-.*)?"));
  }

  private static byte[] sign(Signature signer, Feed feed, byte[] message, Random random)
      throws GeneralSecurityException {
    feed.give(message, new Feed.Sink(signer::update, signer::update, signer::update), random);
    return signer.sign();
  }

  private static boolean verify(
      Signature verifier, Feed feed, byte[] message, byte[] signature, Random random)
      throws GeneralSecurityException {
    feed.give(message, new Feed.Sink(verifier::update, verifier::update, verifier::update), random);
    byte[] around = new byte[signature.length + 4];
    System.arraycopy(signature, 0, around, 2, signature.length);
    return verifier.verify(around, 2, signature.length);
  }

  private static Signature instance(String name, Provider provider, AlgorithmParameterSpec spec)
      throws GeneralSecurityException {
    Signature signature = Signature.getInstance(name, provider);
    if (spec != null) {
      signature.setParameter(
          spec instanceof PsaContextSpec psa && Peers.isBc(provider)
              ? new ContextParameterSpec(psa.context())
              : spec);
    }
    return signature;
  }

  private static void compare(
      String name, String keyName, Peer peer, AlgorithmParameterSpec spec, List<Feed> feeds)
      throws GeneralSecurityException {
    Random random = new Random(name.hashCode());
    KeyPair pair = Peers.pair(keyName);
    String factory = keyName.matches("sec.*|brainpool.*") ? "EC" : keyName;
    // The JDK's ML-DSA reads no seed, so it only verifies here.
    boolean peerSigns = Peers.isBc(peer.provider()) || !keyName.startsWith("ML");
    KeyPair theirs =
        Peers.isBc(peer.provider()) || !peerSigns
            ? pair
            : Peers.translate(pair, factory, peer.provider());
    Signature signer = instance(name, PSA, spec);
    Signature verifier = instance(name, PSA, spec);
    signer.initSign(Peers.opaque(factory, pair.getPrivate()));
    verifier.initVerify(pair.getPublic());
    for (Feed feed : feeds) {
      byte[] message = bytes(random, name.startsWith("NONE") ? 32 : 1 + random.nextInt(300));
      byte[] signature = sign(signer, feed, message, random);
      Signature other = instance(peer.spelling(), peer.provider(), spec);
      other.initVerify(
          peerSigns
              ? theirs.getPublic()
              : KeyFactory.getInstance(factory)
                  .generatePublic(new X509EncodedKeySpec(pair.getPublic().getEncoded())));
      assertThat(verify(other, Feed.ONE_SHOT, message, signature, random))
          .as("%s by %s", feed, peer)
          .isTrue();
      if (peerSigns) {
        other.initSign(theirs.getPrivate());
        byte[] others = sign(other, Feed.ONE_SHOT, message, random);
        if (name.matches(".*(withRSA|ECDDSA)|Ed.*")) {
          assertThat(signature).as("a deterministic signature").isEqualTo(others);
        }
        signature = others;
      }
      assertThat(verify(verifier, feed, bytes(random, 32), signature, random)).isFalse();
      assertThat(verify(verifier, feed, message, signature, random))
          .as("%s of %s", feed, peer)
          .isTrue();
    }
  }

  @ParameterizedTest
  @MethodSource("signatures")
  void signature_passesBothWaysWithItsPeersInEveryCallPattern(String name) throws Exception {
    String keyName =
        name.contains("RSA")
            ? "RSA"
            : name.contains("withEC")
                ? CURVES.get(Math.floorMod(name.hashCode(), 3))
                : name.replaceAll("-WITH.*", "");
    keyName =
        Map.of("EdDSA", "Ed448", "ML-DSA", "ML-DSA-65", "SLH-DSA", "SLH-DSA-SHA2-128F")
            .getOrDefault(keyName, keyName);
    AlgorithmParameterSpec spec =
        name.equals("RSASSA-PSS")
            ? new PSSParameterSpec("SHA-384", "MGF1", MGF1ParameterSpec.SHA384, 48, 1)
            : null;
    List<Peer> peers = Peers.of("Signature", name);
    if (peers.isEmpty()) {
      compareWithDer(name, keyName);
    }
    for (Peer peer : peers) {
      // Each peer sees every call pattern once; its other spellings and SLH-DSA see one.
      boolean all = peer.spelling().equals(name) && !name.startsWith("SLH");
      compare(name, keyName, peer, spec, all ? List.of(Feed.values()) : List.of(Feed.PIECES));
    }
  }

  /** For the names that no peer has: the same numbers, in DER, pass as plain ECDSA. */
  private static void compareWithDer(String name, String curve) throws Exception {
    Random random = new Random(1);
    KeyPair pair = Peers.pair(curve);
    Signature ours = Signature.getInstance(name, PSA);
    ours.initSign(Peers.opaque("EC", pair.getPrivate()));
    byte[] message = bytes(random, 50);
    byte[] signature = sign(ours, Feed.PIECES, message, random);
    if (name.endsWith("P1363Format")) {
      int half = signature.length / 2;
      signature =
          StandardDSAEncoding.INSTANCE.encode(
              null,
              new BigInteger(1, signature, 0, half),
              new BigInteger(1, signature, half, half));
    }
    Signature peer = Signature.getInstance(name.replaceAll("with.*", "withECDSA"), BC);
    peer.initVerify(pair.getPublic());
    assertThat(verify(peer, Feed.ONE_SHOT, message, signature, random)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"secp224r1", "secp256k1", "brainpoolP256r1", "brainpoolP512r1"})
  void curveThatTheJdkLacks_passesBothWaysWithBouncyCastle(String curve) throws Exception {
    compare("SHA256withECDSA", curve, new Peer("SHA256withECDSA", BC), null, List.of(Feed.PIECES));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Ed25519", "Ed448"})
  void edDsaVariants_passBothWaysWithTheJdk(String curve) throws Exception {
    for (boolean prehash : List.of(false, true)) {
      for (EdDSAParameterSpec spec :
          List.of(
              new EdDSAParameterSpec(prehash),
              new EdDSAParameterSpec(prehash, new byte[0]),
              new EdDSAParameterSpec(prehash, new byte[] {7}))) {
        compare(
            "EdDSA",
            curve,
            new Peer("EdDSA", Security.getProvider("SunEC")),
            spec,
            List.of(Feed.PIECES));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ML-DSA-44", "SLH-DSA-SHA2-128F"})
  void context_passesBothWaysWithBouncyCastle(String name) throws Exception {
    compare(
        name,
        name,
        new Peer(name, BC),
        new PsaContextSpec(new byte[] {1, 2}),
        List.of(Feed.PIECES));
  }

  /** Without signing: the names, OIDs and key encodings of every parameter set are the peer's. */
  @Test
  void everySlhDsaOid_namesWhatBouncyCastlesDoes() {
    List<String> names =
        Peers.names("Signature").stream().filter(name -> name.startsWith("SLH-DSA-")).toList();
    assertThat(names).hasSize(24);
    for (String name : names) {
      assertThat(
              BC.getService("Signature", Peers.spellings("Signature", name).get(1)).getAlgorithm())
          .isEqualTo(name);
    }
  }

  @SuppressWarnings("deprecation") // The specs that the PQC provider's generators take.
  static Stream<Object[]> stateful() {
    return Stream.of(
        new Object[] {
          "HSS/LMS",
          "LMS",
          "LMS",
          new LMSKeyGenParameterSpec(
              LMSigParameters.lms_sha256_n32_h5, LMOtsParameters.sha256_n32_w4)
        },
        new Object[] {
          "XMSSMT", "XMSSMT", "XMSSMT-SHA256", XMSSMTParameterSpec.XMSSMT_SHA2_20d4_256
        });
  }

  @ParameterizedTest
  @MethodSource("stateful")
  void statefulSignature_ofBouncyCastleVerifies(
      String name, String keyName, String signerName, AlgorithmParameterSpec spec)
      throws Exception {
    Provider peer = new BouncyCastlePQCProvider();
    KeyPairGenerator generator = KeyPairGenerator.getInstance(keyName, peer);
    generator.initialize(spec);
    KeyPair pair = generator.generateKeyPair();
    Random random = new Random(1);
    byte[] message = bytes(random, 100);
    Signature signer = Signature.getInstance(signerName, peer);
    signer.initSign(pair.getPrivate());
    byte[] signature = sign(signer, Feed.ONE_SHOT, message, random);
    assertVerifies(name, pair.getPublic().getEncoded(), message, signature);
  }

  /** The smallest XMSS key takes many seconds to generate, so this one was made beforehand. */
  @Test
  void xmssSignature_ofBouncyCastleVerifies() throws Exception {
    Properties made = new Properties();
    try (var in = SignaturePeersTest.class.getResourceAsStream("xmss.properties")) {
      made.load(in);
    }
    Base64.Decoder base64 = Base64.getDecoder();
    assertVerifies(
        "XMSS",
        base64.decode(made.getProperty("key")),
        new byte[] {1, 2, 3},
        base64.decode(made.getProperty("signature")));
  }

  private static void assertVerifies(String name, byte[] encoded, byte[] message, byte[] signature)
      throws Exception {
    Random random = new Random(2);
    PublicKey key =
        KeyFactory.getInstance(name, PSA).generatePublic(new X509EncodedKeySpec(encoded));
    Signature ours = Signature.getInstance(name, PSA);
    ours.initVerify(key);
    for (Feed feed : Feed.values()) {
      assertThat(verify(ours, feed, message, Arrays.copyOf(signature, 50), random)).isFalse();
      assertThat(verify(ours, feed, new byte[100], signature, random)).isFalse();
      assertThat(verify(ours, feed, message, signature, random)).isTrue();
    }
  }
}
