package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Peers.PSA;
import static io.psa4j.conformance.peers.Peers.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.conformance.peers.Peers.Peer;
import io.psa4j.crypto.DerivationInput;
import io.psa4j.crypto.DerivationOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.spec.PsaImportSpec;
import java.security.DigestException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.ShortBufferException;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.PBEParametersGenerator;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every MessageDigest, Mac and PBKDF2. Where no peer has the name, the PSA API stands in. */
class DigestPeersTest {
  private static final int[] LENGTHS = {0, 1, 64, 200, 5000};

  private final PsaCrypto crypto = PsaCrypto.create();

  static List<String> digests() {
    return Peers.names("MessageDigest");
  }

  static List<String> macs() {
    return Peers.names("Mac").stream().filter(name -> !name.contains("Trunc")).toList();
  }

  static Stream<String> pbkdf2() {
    return Peers.names("SecretKeyFactory").stream().filter(name -> name.startsWith("PBKDF2"));
  }

  private static Algorithm hashIn(String name) {
    return Map.of(
            "SHA-256/192", Algorithm.SHA_256_192,
            "SHAKE256-192", Algorithm.SHAKE256_192,
            "SHAKE256-256", Algorithm.SHAKE256_256,
            "BLAKE2S-256", Algorithm.BLAKE2S_HASH256,
            "BLAKE2B-512", Algorithm.BLAKE2B_HASH512,
            "BLAKE2SP-256", Algorithm.BLAKE2SP_HASH256,
            "BLAKE2BP-512", Algorithm.BLAKE2BP_HASH512,
            "MD5", Algorithm.MD5,
            "RIPEMD160", Algorithm.RIPEMD160)
        .get(name.replaceAll("^(PBKDF2With)?Hmac|-MAC$", ""));
  }

  @ParameterizedTest
  @MethodSource("digests")
  void digest_agreesWithItsPeersInEveryCallPattern(String name) throws Exception {
    Random random = new Random(name.hashCode());
    List<Peer> peers = Peers.of("MessageDigest", name);
    MessageDigest ours = MessageDigest.getInstance(name, PSA);
    int size = ours.getDigestLength();
    for (int length : LENGTHS) {
      for (Feed feed : Feed.values()) {
        byte[] message = bytes(random, length);
        ours.update(message);
        ours.reset();
        feed.give(message, new Feed.Sink(ours::update, ours::update, ours::update), random);
        byte[] room = new byte[size + 2];
        assertThatThrownBy(() -> ours.digest(room, 3, size - 1))
            .isInstanceOf(DigestException.class);
        byte[] hash = Arrays.copyOfRange(room, 2, 2 + ours.digest(room, 2, size));
        for (Peer peer : peers) {
          assertThat(hash)
              .as("%s against %s", feed, peer)
              .isEqualTo(
                  MessageDigest.getInstance(peer.spelling(), peer.provider()).digest(message));
        }
        if (peers.isEmpty()) {
          assertThat(hash).isEqualTo(crypto.hash().compute(hashIn(name), message));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("macs")
  void mac_agreesWithItsPeersInEveryCallPattern(String name) throws Exception {
    Random random = new Random(name.hashCode());
    List<Peer> peers = Peers.of("Mac", name);
    String keyName =
        name.startsWith("Hmac")
            ? "HmacSHA256"
            : name.startsWith("BLAKE2") ? "BLAKE2" : name.replaceAll("-?C(BC)?MAC", "");
    Mac ours = Mac.getInstance(name, PSA);
    for (int length : LENGTHS) {
      SecretKeySpec plain =
          new SecretKeySpec(
              bytes(random, name.startsWith("Hmac") ? 1 + random.nextInt(200) : 16), keyName);
      SecretKey opaque = Peers.opaque(plain);
      ours.init(opaque);
      for (Feed feed : Feed.values()) {
        byte[] message = bytes(random, name.contains("CBCMAC") ? 16 * (1 + length / 16) : length);
        ours.update(message);
        ours.reset();
        Mac used = feed == Feed.HEAP ? (Mac) ours.clone() : ours;
        feed.give(message, new Feed.Sink(used::update, used::update, used::update), random);
        byte[] tag = new byte[used.getMacLength()];
        assertThatThrownBy(() -> used.doFinal(tag, 1)).isInstanceOf(ShortBufferException.class);
        used.doFinal(tag, 0);
        for (Peer peer : peers) {
          Mac other = Mac.getInstance(peer.spelling(), peer.provider());
          other.init(plain);
          assertThat(tag).as("%s against %s", feed, peer).isEqualTo(other.doFinal(message));
        }
        if (peers.isEmpty()) {
          assertThat(tag).isEqualTo(crypto.mac().compute((PsaKey) opaque, macIn(name), message));
        }
      }
    }
  }

  static Stream<String> truncatedMacs() {
    return Peers.names("Mac").stream().filter(name -> name.contains("Trunc"));
  }

  @ParameterizedTest
  @MethodSource("truncatedMacs")
  void truncatedMac_isTheStartOfItsPeers(String name) throws Exception {
    String[] parts = name.split("Trunc", -1);
    Random random = new Random(name.hashCode());
    SecretKeySpec key =
        new SecretKeySpec(bytes(random, 16), name.startsWith("AES") ? "AES" : parts[0]);
    byte[] message = bytes(random, 100);
    Mac ours = Mac.getInstance(name, PSA);
    ours.init(key);
    assertThat(Peers.of("Mac", parts[0]))
        .isNotEmpty()
        .allSatisfy(
            peer -> {
              Mac other = Mac.getInstance(peer.spelling(), peer.provider());
              other.init(key);
              assertThat(ours.doFinal(message))
                  .isEqualTo(Arrays.copyOf(other.doFinal(message), Integer.parseInt(parts[1]) / 8));
            });
  }

  private static Algorithm macIn(String name) {
    if (name.contains("BLAKE2")) {
      return name.startsWith("Hmac")
          ? Algorithm.hmac(hashIn(name))
          : Algorithm.blake2Mac(hashIn(name));
    }
    return name.contains("CBCMAC") ? Algorithm.CBC_MAC : Algorithm.CMAC;
  }

  @ParameterizedTest
  @MethodSource("pbkdf2")
  void pbkdf2_agreesWithItsPeers(String name) throws Exception {
    SecretKeyFactory ours = SecretKeyFactory.getInstance(name, PSA);
    for (String password : List.of("p", "p\u00e4ss \ud83d\udd11", "long".repeat(50))) {
      PBEKeySpec spec = new PBEKeySpec(password.toCharArray(), new byte[] {1, 2, 3}, 5, 8 * 70);
      byte[] derived =
          ours.generateSecret(
                  new PsaImportSpec(spec, KeyAttributes.empty().withUsage(KeyUsage.EXPORT)))
              .getEncoded();
      assertThat(ours.generateSecret(spec).getEncoded()).isEqualTo(derived);
      List<Peer> peers = Peers.of("SecretKeyFactory", name);
      for (Peer peer : peers) {
        assertThat(derived)
            .as("%s", peer)
            .isEqualTo(
                SecretKeyFactory.getInstance(peer.spelling(), peer.provider())
                    .generateSecret(spec)
                    .getEncoded());
      }
      if (peers.isEmpty()) {
        Algorithm hash =
            name.endsWith("/224")
                ? Algorithm.SHA_512_224
                : name.endsWith("/256") ? Algorithm.SHA_512_256 : hashIn(name);
        DerivationOperation derivation =
            crypto
                .keyDerivation()
                .setup(
                    hash == null ? Algorithm.PBKDF2_AES_CMAC_PRF_128 : Algorithm.pbkdf2Hmac(hash));
        derivation.input(DerivationInput.COST, 5);
        derivation.input(DerivationInput.SALT, spec.getSalt());
        derivation.input(
            DerivationInput.PASSWORD,
            PBEParametersGenerator.PKCS5PasswordToUTF8Bytes(spec.getPassword()));
        assertThat(derived).isEqualTo(derivation.outputBytes(70));
      }
    }
  }
}
