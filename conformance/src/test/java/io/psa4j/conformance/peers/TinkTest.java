package io.psa4j.conformance.peers;

import static io.psa4j.conformance.peers.Peers.PSA;
import static io.psa4j.conformance.peers.Peers.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.PublicKeySign;
import com.google.crypto.tink.PublicKeyVerify;
import com.google.crypto.tink.prf.Prf;
import com.google.crypto.tink.subtle.AesGcmJce;
import com.google.crypto.tink.subtle.Bytes;
import com.google.crypto.tink.subtle.ChaCha20Poly1305;
import com.google.crypto.tink.subtle.EcdsaSignJce;
import com.google.crypto.tink.subtle.EcdsaVerifyJce;
import com.google.crypto.tink.subtle.Ed25519Sign;
import com.google.crypto.tink.subtle.Ed25519Verify;
import com.google.crypto.tink.subtle.EllipticCurves.EcdsaEncoding;
import com.google.crypto.tink.subtle.Enums.HashType;
import com.google.crypto.tink.subtle.Kwp;
import com.google.crypto.tink.subtle.PrfAesCmac;
import com.google.crypto.tink.subtle.PrfHmacJce;
import com.google.crypto.tink.subtle.RsaSsaPkcs1SignJce;
import com.google.crypto.tink.subtle.RsaSsaPkcs1VerifyJce;
import com.google.crypto.tink.subtle.RsaSsaPssSignJce;
import com.google.crypto.tink.subtle.RsaSsaPssVerifyJce;
import com.google.crypto.tink.subtle.X25519;
import com.google.crypto.tink.subtle.XChaCha20Poly1305;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.ECPrivateKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.EdECPrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Tink also has, in both directions. */
class TinkTest {
  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource({
    "AES/GCM/NoPadding,AES,12",
    "ChaCha20-Poly1305,ChaCha20,12",
    "XChaCha20-Poly1305,XChaCha20,24"
  })
  void aead_passesBothWaysInEveryCallPattern(String name, String keyName, int nonceLength)
      throws Exception {
    byte[] key = bytes(random, 32);
    Aead tink =
        switch (keyName) {
          case "AES" -> new AesGcmJce(key);
          case "ChaCha20" -> new ChaCha20Poly1305(key);
          default -> new XChaCha20Poly1305(key);
        };
    SecretKey opaque = Peers.opaque(new SecretKeySpec(key, keyName));
    Cipher ours = Cipher.getInstance(name, PSA);
    for (CipherCalls calls : CipherCalls.values()) {
      byte[] message = bytes(random, random.nextInt(300));
      byte[] aad = bytes(random, random.nextInt(30));
      ours.init(Cipher.ENCRYPT_MODE, opaque);
      calls.authenticate(ours, aad, random);
      assertThat(tink.decrypt(Bytes.concat(ours.getIV(), calls.run(ours, message, random)), aad))
          .isEqualTo(message);
      byte[] sealed = tink.encrypt(message, aad);
      byte[] nonce = Arrays.copyOf(sealed, nonceLength);
      ours.init(
          Cipher.DECRYPT_MODE,
          opaque,
          keyName.equals("AES") ? new GCMParameterSpec(128, nonce) : new IvParameterSpec(nonce));
      calls.authenticate(ours, aad, random);
      assertThat(calls.run(ours, Arrays.copyOfRange(sealed, nonceLength, sealed.length), random))
          .isEqualTo(message);
    }
  }

  @Test
  @SuppressWarnings("deprecation") // Tink has no other key wrap.
  void kwp_passesBothWaysInEveryCallPattern() throws Exception {
    SecretKeySpec key = new SecretKeySpec(bytes(random, 32), "AES");
    Kwp tink = new Kwp(key.getEncoded());
    Cipher ours = Cipher.getInstance("AES/KWP/NoPadding", PSA);
    for (CipherCalls calls : CipherCalls.values()) {
      byte[] data = bytes(random, 16 + random.nextInt(100));
      ours.init(Cipher.ENCRYPT_MODE, Peers.opaque(key));
      assertThat(tink.unwrap(calls.run(ours, data, random))).isEqualTo(data);
      ours.init(Cipher.DECRYPT_MODE, Peers.opaque(key));
      assertThat(calls.run(ours, tink.wrap(data), random)).isEqualTo(data);
    }
  }

  @ParameterizedTest
  @CsvSource({"AESCMAC,AES", "HmacSHA256,HmacSHA256", "HmacSHA512,HmacSHA512"})
  void mac_isTinksInEveryCallPattern(String name, String keyName) throws Exception {
    SecretKeySpec key = new SecretKeySpec(bytes(random, 32), keyName);
    Prf tink =
        name.equals("AESCMAC")
            ? new PrfAesCmac(key.getEncoded())
            : new PrfHmacJce(name.toUpperCase(Locale.ROOT), key);
    Mac ours = Mac.getInstance(name, PSA);
    ours.init(Peers.opaque(key));
    for (Feed feed : Feed.values()) {
      byte[] message = bytes(random, random.nextInt(300));
      feed.give(message, new Feed.Sink(ours::update, ours::update, ours::update), random);
      assertThat(ours.doFinal()).isEqualTo(tink.compute(message, ours.getMacLength()));
    }
  }

  private void compare(String name, KeyPair pair, PublicKeySign signer, PublicKeyVerify verifier)
      throws Exception {
    Signature ours = Signature.getInstance(name, PSA);
    if (name.equals("RSASSA-PSS")) {
      ours.setParameter(new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1));
    }
    Feed.Sink sink = new Feed.Sink(ours::update, ours::update, ours::update);
    for (Feed feed : Feed.values()) {
      byte[] message = bytes(random, random.nextInt(300));
      ours.initSign(Peers.opaque(pair.getPrivate().getAlgorithm(), pair.getPrivate()));
      feed.give(message, sink, random);
      verifier.verify(ours.sign(), message);
      ours.initVerify(pair.getPublic());
      feed.give(message, sink, random);
      assertThat(ours.verify(signer.sign(message))).as("%s %s", name, feed).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"SHA256withECDSA,DER", "SHA256withECDSAinP1363Format,IEEE_P1363"})
  void ecdsa_passesBothWays(String name, EcdsaEncoding encoding) throws Exception {
    KeyPair pair = Peers.translate(Peers.pair("secp256r1"), "EC", PSA);
    compare(
        name,
        pair,
        new EcdsaSignJce((ECPrivateKey) pair.getPrivate(), HashType.SHA256, encoding),
        new EcdsaVerifyJce((ECPublicKey) pair.getPublic(), HashType.SHA256, encoding));
  }

  @Test
  void rsaSignatures_passBothWays() throws Exception {
    KeyPair pair = Peers.translate(Peers.pair("RSA"), "RSA", PSA);
    var secret = (RSAPrivateCrtKey) pair.getPrivate();
    var open = (RSAPublicKey) pair.getPublic();
    HashType hash = HashType.SHA256;
    compare(
        "SHA256withRSA",
        pair,
        new RsaSsaPkcs1SignJce(secret, hash),
        new RsaSsaPkcs1VerifyJce(open, hash));
    compare(
        "RSASSA-PSS",
        pair,
        new RsaSsaPssSignJce(secret, hash, hash, 32),
        new RsaSsaPssVerifyJce(open, hash, hash, 32));
  }

  private static byte[] point(PublicKey key) {
    byte[] encoded = key.getEncoded();
    return Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length);
  }

  @Test
  void ed25519_passesBothWays() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("Ed25519", PSA).generateKeyPair();
    compare(
        "Ed25519",
        pair,
        new Ed25519Sign(((EdECPrivateKey) pair.getPrivate()).getBytes().orElseThrow()),
        new Ed25519Verify(point(pair.getPublic())));
  }

  @Test
  void x25519_givesTinksSecret() throws Exception {
    KeyPair mine = Peers.pair("X25519");
    byte[] theirs = bytes(random, 32);
    byte[] encoded = mine.getPublic().getEncoded();
    System.arraycopy(X25519.publicFromPrivate(theirs), 0, encoded, encoded.length - 32, 32);
    KeyAgreement ours = KeyAgreement.getInstance("X25519", PSA);
    ours.init(Peers.opaque("X25519", mine.getPrivate()));
    ours.doPhase(
        KeyFactory.getInstance("X25519", PSA).generatePublic(new X509EncodedKeySpec(encoded)),
        true);
    assertThat(ours.generateSecret())
        .isEqualTo(X25519.computeSharedSecret(theirs, point(mine.getPublic())));
  }
}
