package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Peers.BC;
import static io.psa4j.conformance.peers.Peers.PSA;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.conformance.peers.Peers.Peer;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaKeys;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.provider.spec.PsaImportSpec;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.KeyAgreement;
import javax.crypto.ShortBufferException;
import javax.crypto.interfaces.DHKey;
import javax.crypto.spec.DHParameterSpec;
import javax.crypto.spec.DHPrivateKeySpec;
import javax.crypto.spec.DHPublicKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every KeyAgreement, and the encodings of the keys that psa4j makes. */
class AgreementPeersTest {
  private static KeyPair opaquePair(String algorithm, KeyType type, int bits)
      throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, PSA);
    generator.initialize(new PsaAttributes(Peers.ANY_USE.withType(type).withBits(bits)));
    return generator.generateKeyPair();
  }

  static Stream<Object[]> groups() {
    return Stream.of(
        new Object[] {"ECDH", "EC", KeyType.eccKeyPair(EccFamily.SECP_R1), 521, true},
        new Object[] {"ECDH", "EC", KeyType.eccKeyPair(EccFamily.SECP_K1), 256, false},
        new Object[] {"ECDH", "EC", KeyType.eccKeyPair(EccFamily.BRAINPOOL_P_R1), 384, false},
        new Object[] {"XDH", "XDH", KeyType.eccKeyPair(EccFamily.MONTGOMERY), 255, true},
        new Object[] {"X25519", "X25519", KeyType.eccKeyPair(EccFamily.MONTGOMERY), 255, true},
        new Object[] {"X448", "X448", KeyType.eccKeyPair(EccFamily.MONTGOMERY), 448, true},
        new Object[] {"DiffieHellman", "DH", KeyType.dhKeyPair(DhFamily.RFC7919), 2048, true},
        new Object[] {"DiffieHellman", "DH", KeyType.dhKeyPair(DhFamily.RFC3526), 2048, true});
  }

  @ParameterizedTest
  @MethodSource("groups")
  void agreement_givesThePeersSecret(
      String name, String keyName, KeyType type, int bits, boolean inJdk) throws Exception {
    KeyPair mine = opaquePair(keyName, type, bits);
    KeyPairGenerator generator = KeyPairGenerator.getInstance(keyName, PSA);
    generator.initialize(
        new PsaAttributes(KeyAttributes.of(type, bits).withUsage(KeyUsage.EXPORT)));
    KeyPair exported = generator.generateKeyPair();
    KeyAgreement ours = KeyAgreement.getInstance(name, PSA);
    ours.init(mine.getPrivate());
    List<Peer> peers =
        Peers.of("KeyAgreement", name).stream()
            .filter(peer -> peer.spelling().equals(name) && (inJdk || Peers.isBc(peer.provider())))
            .toList();
    assertThat(peers).hasSize(inJdk ? 2 : 1);
    for (Peer peer : peers) {
      KeyPair theirs =
          Peers.translate(
              new KeyPair(mine.getPublic(), exported.getPrivate()), keyName, peer.provider());
      KeyAgreement other = KeyAgreement.getInstance(name, peer.provider());
      other.init(theirs.getPrivate());
      other.doPhase(theirs.getPublic(), true);
      byte[] expected = other.generateSecret();
      assertThatThrownBy(() -> ours.doPhase(Peers.pair("secp256r1").getPublic(), true))
          .isInstanceOf(InvalidKeyException.class);
      ours.doPhase(Peers.translate(exported, keyName, peer.provider()).getPublic(), true);
      byte[] room = new byte[expected.length + 1];
      assertThatThrownBy(() -> ours.generateSecret(room, 2))
          .isInstanceOf(ShortBufferException.class);
      assertThat(Arrays.copyOfRange(room, 1, 1 + ours.generateSecret(room, 1)))
          .as("%s", peer)
          .isEqualTo(expected);
    }
  }

  @Test
  void dhPremasterSecret_losesItsLeadingZerosAsInTheJdk() throws Exception {
    KeyPair pair = opaquePair("DH", KeyType.dhKeyPair(DhFamily.RFC7919), 2048);
    DHParameterSpec group = ((DHKey) pair.getPrivate()).getParams();
    KeyFactory factory = KeyFactory.getInstance("DH", PSA);
    PrivateKey three =
        factory.generatePrivate(
            new DHPrivateKeySpec(BigInteger.valueOf(3), group.getP(), group.getG()));
    KeyAgreement ours = KeyAgreement.getInstance("DH", PSA);
    ours.init(Peers.opaque("DH", three));
    PublicKey four =
        factory.generatePublic(
            new DHPublicKeySpec(BigInteger.valueOf(4), group.getP(), group.getG()));
    ours.doPhase(four, true);
    assertThat(ours.generateSecret("TlsPremasterSecret").getEncoded()).containsExactly(64);
    ours.doPhase(four, true);
    assertThat(ours.generateSecret("Generic").getEncoded()).hasSize(256).endsWith(0, 64);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ML-DSA-44", "ML-DSA-87", "ML-KEM-512", "ML-KEM-1024", "SLH-DSA-SHAKE-128F"})
  void postQuantumKey_keepsItsPublicHalfThroughBothEncodings(String name) throws Exception {
    KeyPair theirs = Peers.pair(name);
    KeyAttributes exportable = KeyAttributes.empty().withUsage(KeyUsage.EXPORT);
    PrivateKey ours =
        KeyFactory.getInstance(name, PSA)
            .generatePrivate(
                new PsaImportSpec(
                    new PKCS8EncodedKeySpec(theirs.getPrivate().getEncoded()), exportable));
    assertThat(PsaKeys.publicKey((PsaKey) ours).getEncoded())
        .isEqualTo(theirs.getPublic().getEncoded());
    assertThat(
            KeyFactory.getInstance(name, BC)
                .generatePrivate(new PKCS8EncodedKeySpec(ours.getEncoded())))
        .isEqualTo(theirs.getPrivate());
  }
}
