package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Peers.BC;
import static io.psa4j.conformance.peers.Peers.PSA;
import static io.psa4j.conformance.peers.Peers.bytes;
import static javax.crypto.Cipher.DECRYPT_MODE;
import static javax.crypto.Cipher.ENCRYPT_MODE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.PsaException;
import io.psa4j.conformance.peers.Peers.Peer;
import io.psa4j.crypto.CipherOperation;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyPair;
import java.security.Provider;
import java.security.Security;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import javax.crypto.AEADBadTagException;
import javax.crypto.BadPaddingException;
import javax.crypto.Cipher;
import javax.crypto.IllegalBlockSizeException;
import javax.crypto.SecretKey;
import javax.crypto.spec.ChaCha20ParameterSpec;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every Cipher, under every spelling that the JDK or Bouncy Castle also knows. */
class CipherPeersTest {
  static Stream<String> symmetric() {
    return Peers.names("Cipher").stream().filter(name -> !name.startsWith("RSA"));
  }

  static Stream<String> rsa() {
    return Peers.names("Cipher").stream().filter(name -> name.startsWith("RSA"));
  }

  /** A cipher, and what a test needs to know of it, read from its name. */
  private record Subject(String name, Random random) {
    boolean is(String part) {
      return name.contains(part);
    }

    boolean isAead() {
      return is("/GCM/") || is("/CCM/") || is("Poly1305") || is("Ascon");
    }

    boolean checksIntegrity() {
      return isAead() || is("/KW");
    }

    SecretKeySpec key() {
      String algorithm = name.split("[_/]", -1)[0];
      int length =
          is("_")
              ? Integer.parseInt(name.substring(4, 7)) / 8
              : is("ChaCha") ? 32 : is("SM4") || is("Ascon") ? 16 : 16 + 8 * random.nextInt(3);
      return new SecretKeySpec(bytes(random, is("XTS") ? 2 * length : length), algorithm);
    }

    AlgorithmParameterSpec parameters() {
      if (is("/GCM/") || is("/CCM/")) {
        return new GCMParameterSpec(
            96 + 16 * random.nextInt(3), bytes(random, 7 + random.nextInt(7)));
      }
      int length = is("ChaCha") ? (is("XCha") ? 24 : 12) : is("CCMStar") ? 13 : 16;
      return is("ECB") || is("/KW") || !(is("/") || is("ChaCha") || is("Ascon"))
          ? null
          : new IvParameterSpec(bytes(random, length));
    }

    byte[] message(int about) {
      int unit = is("/KW/") ? 8 : is("ECB/No") || is("CBC/No") ? 16 : 1;
      int least = is("/KW/") || is("XTS") ? 16 : is("KWP") ? 1 : 0;
      return bytes(random, Math.max(least, about / unit * unit));
    }
  }

  private static List<Peer> peers(String name) {
    List<Peer> peers = new ArrayList<>();
    for (String spelling : Peers.spellings("Cipher", name)) {
      for (Provider provider : List.of(Security.getProvider("SunJCE"), BC)) {
        // Bouncy Castle pads under AES's OIDs of ECB and CBC, where the JDK does not.
        boolean pads = Peers.isBc(provider) && name.matches("AES_.../(ECB|CBC).*");
        if (!pads && catchThrowable(() -> Cipher.getInstance(spelling, provider)) == null) {
          peers.add(new Peer(spelling, provider));
        }
      }
    }
    return peers;
  }

  private static byte[] encrypt(
      Peer peer,
      Subject subject,
      SecretKeySpec key,
      AlgorithmParameterSpec spec,
      byte[] aad,
      byte[] message)
      throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(peer.spelling(), peer.provider());
    boolean counter = subject.name().equals("ChaCha20") && !Peers.isBc(peer.provider());
    cipher.init(
        ENCRYPT_MODE,
        key,
        counter ? new ChaCha20ParameterSpec(((IvParameterSpec) spec).getIV(), 0) : spec);
    if (subject.isAead()) {
      cipher.updateAAD(aad);
    }
    return cipher.doFinal(message);
  }

  /** No peer has XTS or CCM*, so the adapter is held to the PSA API, and that to known answers. */
  private static byte[] encryptWithPsa(
      Subject subject, SecretKey key, AlgorithmParameterSpec spec, byte[] message)
      throws PsaException {
    assertThat(subject.name())
        .as("a cipher without a peer")
        .containsPattern("XTS|CCMStar|Camellia/KWP");
    PsaCrypto crypto = PsaCrypto.create();
    if (subject.is("KWP")) {
      PsaKey data =
          crypto.importKey(KeyAttributes.of(KeyType.RAW_DATA).withUsage(KeyUsage.EXPORT), message);
      return crypto.keyWrap().wrap((PsaKey) key, Algorithm.KWP, data);
    }
    CipherOperation operation =
        crypto
            .cipher()
            .encryptSetup(
                (PsaKey) key, subject.is("XTS") ? Algorithm.XTS : Algorithm.CCM_STAR_NO_TAG);
    operation.setIv(((IvParameterSpec) spec).getIV());
    return operation.finish(message, 0, message.length);
  }

  /** The ciphertexts are equal, so each side decrypts the other's. */
  @ParameterizedTest
  @MethodSource("symmetric")
  void symmetricCipher_agreesWithItsPeersInEveryCallPattern(String name) throws Exception {
    Random random = new Random(name.hashCode());
    Subject subject = new Subject(name, random);
    List<Peer> peers = peers(name);
    Cipher ours = Cipher.getInstance(name, PSA);
    for (int about : new int[] {0, 15, 16, 33, 64 + random.nextInt(300)}) {
      for (CipherCalls calls : CipherCalls.values()) {
        SecretKeySpec plain = subject.key();
        SecretKey opaque = Peers.opaque(plain);
        AlgorithmParameterSpec spec = subject.parameters();
        byte[] aad = bytes(random, random.nextInt(40));
        byte[] message = subject.message(about);
        ours.init(ENCRYPT_MODE, calls == CipherCalls.ONE_SHOT ? plain : opaque, spec);
        byte[] ciphertext = run(ours, subject, calls, aad, message);
        String label = calls + " of " + message.length + " bytes";
        for (Peer peer : peers) {
          assertThat(ciphertext)
              .as("%s against %s", label, peer)
              .isEqualTo(encrypt(peer, subject, plain, spec, aad, message));
        }
        if (peers.isEmpty()) {
          assertThat(ciphertext)
              .as(label)
              .isEqualTo(encryptWithPsa(subject, opaque, spec, message));
        }
        if (subject.isAead() || subject.is("ChaCha")) {
          assertThatThrownBy(() -> ours.doFinal(message)).isInstanceOf(IllegalStateException.class);
        } else {
          assertThat(run(ours, subject, calls, aad, message))
              .as("%s, again", label)
              .isEqualTo(ciphertext);
        }
        ours.init(DECRYPT_MODE, opaque, spec);
        assertThat(run(ours, subject, calls, aad, ciphertext)).as(label).isEqualTo(message);
        failOnce(ours, subject, calls, aad, ciphertext);
        assertThat(run(ours, subject, calls, aad, ciphertext))
            .as("%s, after a failure", label)
            .isEqualTo(message);
      }
    }
  }

  private static byte[] run(
      Cipher cipher, Subject subject, CipherCalls calls, byte[] aad, byte[] input)
      throws GeneralSecurityException {
    if (subject.isAead()) {
      calls.authenticate(cipher, aad, subject.random());
    }
    return calls.run(cipher, input, subject.random());
  }

  private static void failOnce(
      Cipher cipher, Subject subject, CipherCalls calls, byte[] aad, byte[] ciphertext) {
    if (subject.checksIntegrity()) {
      byte[] changed = ciphertext.clone();
      changed[subject.random().nextInt(changed.length)] ^= 1;
      assertThatThrownBy(() -> run(cipher, subject, calls, aad, changed))
          .isInstanceOf(
              subject.isAead() ? AEADBadTagException.class : IllegalBlockSizeException.class)
          .hasCauseInstanceOf(PsaException.class);
    } else if (subject.is("CBC") || subject.is("ECB") || subject.is("XTS")) {
      assertThatThrownBy(() -> run(cipher, subject, calls, aad, new byte[15]))
          .isInstanceOf(IllegalBlockSizeException.class)
          .hasCauseInstanceOf(PsaException.class);
    }
  }

  @ParameterizedTest
  @MethodSource("rsa")
  void rsa_passesBothWaysWithTheJdkInEveryCallPattern(String name) throws Exception {
    Random random = new Random(name.hashCode());
    KeyPair pair = Peers.pair("RSA");
    Cipher jdk = Cipher.getInstance(name, "SunJCE");
    Cipher encryptor = Cipher.getInstance(name, PSA);
    Cipher decryptor = Cipher.getInstance(name, PSA);
    encryptor.init(ENCRYPT_MODE, pair.getPublic());
    decryptor.init(DECRYPT_MODE, Peers.opaque("RSA", pair.getPrivate()));
    for (CipherCalls calls : CipherCalls.values()) {
      byte[] message = bytes(random, random.nextInt(100));
      jdk.init(DECRYPT_MODE, pair.getPrivate());
      assertThat(jdk.doFinal(calls.run(encryptor, message, random))).isEqualTo(message);
      jdk.init(ENCRYPT_MODE, pair.getPublic());
      byte[] ciphertext = jdk.doFinal(message);
      assertThatThrownBy(() -> calls.run(decryptor, new byte[256], random))
          .isInstanceOf(BadPaddingException.class);
      assertThat(calls.run(decryptor, ciphertext, random)).isEqualTo(message);
    }
  }

  @ParameterizedTest
  @CsvSource({"SHA-256,SHA-256", "SHA-384,SHA-1", "SHA3-256,SHA3-256"})
  void oaepWithALabel_passesBothWaysWithEachPeer(String hash, String mask) throws Exception {
    KeyPair pair = Peers.pair("RSA");
    byte[] message = {1, 2, 3};
    var spec =
        new OAEPParameterSpec(
            hash, "MGF1", new MGF1ParameterSpec(mask), new PSource.PSpecified(new byte[] {9}));
    Cipher ours = Cipher.getInstance("RSA/ECB/OAEPPadding", PSA);
    for (Provider provider : List.of(Security.getProvider("SunJCE"), BC)) {
      Cipher peer = Cipher.getInstance("RSA/ECB/OAEPPadding", provider);
      peer.init(ENCRYPT_MODE, pair.getPublic(), spec);
      ours.init(DECRYPT_MODE, Peers.opaque("RSA", pair.getPrivate()), spec);
      assertThat(ours.doFinal(peer.doFinal(message))).isEqualTo(message);
      ours.init(ENCRYPT_MODE, pair.getPublic(), spec);
      peer.init(DECRYPT_MODE, pair.getPrivate(), spec);
      assertThat(peer.doFinal(ours.doFinal(message))).isEqualTo(message);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, Integer.MAX_VALUE, -5})
  void chaCha20Counter_isTheJdks(int counter) throws Exception {
    Random random = new Random(counter);
    SecretKeySpec key = new SecretKeySpec(bytes(random, 32), "ChaCha20");
    var spec = new ChaCha20ParameterSpec(bytes(random, 12), counter);
    Cipher ours = Cipher.getInstance("ChaCha20", PSA);
    Cipher jdk = Cipher.getInstance("ChaCha20", "SunJCE");
    ours.init(ENCRYPT_MODE, Peers.opaque(key), spec);
    jdk.init(ENCRYPT_MODE, key, spec);
    assertThat(ours.doFinal(new byte[200])).isEqualTo(jdk.doFinal(new byte[200]));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AES",
        "AES/CBC/PKCS5Padding",
        "AES/GCM/NoPadding",
        "AESWrapPad",
        "ChaCha20-Poly1305"
      })
  void wrappedKeysAndGeneratedParameters_passBothWaysWithTheJdk(String name) throws Exception {
    SecretKeySpec key =
        new SecretKeySpec(bytes(new Random(1), 32), name.startsWith("AES") ? "AES" : "ChaCha20");
    KeyPair pair = Peers.translate(Peers.pair("secp256r1"), "EC", Security.getProvider("SunEC"));
    Cipher ours = Cipher.getInstance(name, PSA);
    Cipher jdk = Cipher.getInstance(name, "SunJCE");
    // The JDK's ChaCha20 cannot wrap, so it is compared through the keys' encodings.
    Map<Integer, Key> keys =
        Map.of(
            Cipher.SECRET_KEY,
            key,
            Cipher.PUBLIC_KEY,
            pair.getPublic(),
            Cipher.PRIVATE_KEY,
            pair.getPrivate());
    for (Map.Entry<Integer, Key> entry : keys.entrySet()) {
      Key inner = entry.getValue();
      ours.init(Cipher.WRAP_MODE, Peers.opaque(key));
      byte[] wrapped = ours.wrap(inner);
      jdk.init(DECRYPT_MODE, key, ours.getParameters());
      assertThat(jdk.doFinal(wrapped)).isEqualTo(inner.getEncoded());
      jdk.init(ENCRYPT_MODE, key);
      ours.init(Cipher.UNWRAP_MODE, Peers.opaque(key), jdk.getParameters());
      assertThat(ours.unwrap(jdk.doFinal(inner.getEncoded()), inner.getAlgorithm(), entry.getKey()))
          .isEqualTo(inner);
    }
  }
}
