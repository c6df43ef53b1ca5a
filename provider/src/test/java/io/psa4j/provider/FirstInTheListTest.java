package io.psa4j.provider;

import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.chain;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.password;
import static io.psa4j.testing.Support.sign;
import static io.psa4j.testing.Support.verify;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.psa4j.provider.spec.PsaContextSpec;
import io.psa4j.testing.Support;
import java.net.InetAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Security;
import java.security.Signature;
import java.security.interfaces.RSAKey;
import java.security.interfaces.RSAPrivateKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.PSSParameterSpec;
import java.security.spec.RSAPrivateKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyGenerator;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.interfaces.PBEKey;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.OAEPParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.PSource;
import javax.crypto.spec.SecretKeySpec;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.DigestInfo;
import org.bouncycastle.jcajce.spec.ContextParameterSpec;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * With the provider first, a program that never names it behaves as before. Each engine is asked
 * for its provider before it is given a key, after which the JCA no longer looks for another.
 */
class FirstInTheListTest {
  private static final SecretKey AES = new SecretKeySpec(bytes(16, 1), "AES");
  private static final byte[] MESSAGE = bytes(48, 2);

  @TempDir Path temp;
  private Provider psa;

  @BeforeEach
  void install() {
    psa = new PsaProvider(Support.settings(temp));
    assertThat(Security.insertProviderAt(psa, 1)).isEqualTo(1);
  }

  @AfterEach
  void remove() {
    Security.removeProvider(psa.getName());
  }

  private Cipher pinned(String name) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance(name);
    assertThat(cipher.getProvider()).isSameAs(psa);
    return cipher;
  }

  @Test
  void secureRandomIsOursOnlyByName_andIsNotFixedByASeed() throws Exception {
    assertThat(new SecureRandom(new byte[1]).getProvider().getName()).isEqualTo("SUN");
    SecureRandom first = SecureRandom.getInstance("PSA");
    SecureRandom second = SecureRandom.getInstance("PSA");
    first.setSeed(1);
    second.setSeed(1);
    assertThat(first.nextLong()).isNotEqualTo(second.nextLong());
    assertThat(first.generateSeed(8)).hasSize(8);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AES/PCBC/PKCS5Padding",
        "AES/CFB8/NoPadding",
        "AES/CFB/PKCS5Padding",
        "AES/CBC/ISO10126Padding",
        "AES/KW/PKCS5Padding",
        "RSA/ECB/NoPadding"
      })
  void transformationThatPsaLacksIsTheJdks(String name) throws Exception {
    assertThat(Cipher.getInstance(name).getProvider().getName()).isEqualTo("SunJCE");
  }

  private void assertAsTheJdk(
      String name, Key forward, Key backward, AlgorithmParameterSpec spec, byte[] message)
      throws Exception {
    Cipher ours = pinned(name);
    Cipher jdk = Cipher.getInstance(name, "SunJCE");
    ours.init(Cipher.ENCRYPT_MODE, forward, spec);
    jdk.init(Cipher.DECRYPT_MODE, backward, spec);
    assertThat(jdk.doFinal(ours.doFinal(message))).isEqualTo(message);
    ours.init(Cipher.DECRYPT_MODE, backward, spec);
    jdk.init(Cipher.ENCRYPT_MODE, forward, spec);
    assertThat(ours.doFinal(jdk.doFinal(message))).isEqualTo(message);
  }

  @Test
  void cipherHandsOnWhatPsaCannotServe() throws Exception {
    assertAsTheJdk("AESWrap", AES, AES, new IvParameterSpec(new byte[8]), MESSAGE);
    assertAsTheJdk("AESWrap", AES, AES, null, new byte[10_000]);
    SecretKey rijndael = new SecretKeySpec(AES.getEncoded(), "Rijndael");
    assertAsTheJdk("AES", rijndael, rijndael, null, MESSAGE);
    KeyPair pair = jdkPair("RSA");
    assertAsTheJdk("RSA", pair.getPrivate(), pair.getPublic(), null, MESSAGE);
    var mixed =
        new OAEPParameterSpec(
            "SHA-512", "MGF1", MGF1ParameterSpec.SHA256, PSource.PSpecified.DEFAULT);
    assertAsTheJdk("RSA/ECB/OAEPPadding", pair.getPublic(), pair.getPrivate(), mixed, MESSAGE);
    RSAPrivateKey whole = (RSAPrivateKey) pair.getPrivate();
    PrivateKey withoutPrimes =
        KeyFactory.getInstance("RSA")
            .generatePrivate(new RSAPrivateKeySpec(whole.getModulus(), whole.getPrivateExponent()));
    assertAsTheJdk("RSA", pair.getPublic(), withoutPrimes, null, MESSAGE);
  }

  @Test
  void paddedDecryptionTakesAnExactBufferAndEmptyInput() throws Exception {
    for (String name : List.of("AES", "AES/CBC/PKCS5Padding")) {
      for (int length : new int[] {0, 5, 16, 47}) {
        Cipher cipher = pinned(name);
        cipher.init(Cipher.ENCRYPT_MODE, AES);
        byte[] ciphertext = cipher.doFinal(MESSAGE, 0, length);
        cipher.init(Cipher.DECRYPT_MODE, AES, cipher.getParameters());
        assertThat(cipher.doFinal()).isEmpty();
        byte[] exact = new byte[length];
        int early = cipher.update(ciphertext, 0, ciphertext.length - 3, exact);
        cipher.doFinal(ciphertext, ciphertext.length - 3, 3, exact, early);
        assertThat(exact).isEqualTo(Arrays.copyOf(MESSAGE, length));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AES/CBC/PKCS5Padding",
        "AES/XTS/NoPadding",
        "AES/GCM/NoPadding",
        "ChaCha20-Poly1305"
      })
  void encryptionHoldsBackNoMoreThanTwoBlocks(String name) throws Exception {
    Cipher cipher = pinned(name);
    cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(bytes(32, 4), name.split("[/-]", -1)[0]));
    long held = 0;
    for (int i = 0; i < 100; i++) {
      held += 1001 - cipher.update(new byte[1001]).length;
      assertThat(held).isLessThan(32);
    }
  }

  @Test
  void macTakesAKeyLongerThanAnyOfPsas() throws Exception {
    SecretKey key = new SecretKeySpec(bytes(10_000, 3), "HmacSHA1");
    Mac ours = Mac.getInstance("HmacSHA1");
    assertThat(ours.getProvider()).isSameAs(psa);
    Mac jdk = Mac.getInstance("HmacSHA1", "SunJCE");
    ours.init(key);
    jdk.init(key);
    assertThat(ours.doFinal(MESSAGE)).isEqualTo(jdk.doFinal(MESSAGE));
  }

  @Test
  void digestInfoWithoutItsNullVerifies() throws Exception {
    KeyPair pair = jdkPair("RSA");
    byte[] info =
        new DigestInfo(
                new AlgorithmIdentifier(NISTObjectIdentifiers.id_sha256),
                MessageDigest.getInstance("SHA-256").digest(MESSAGE))
            .getEncoded();
    byte[] signature = sign(Signature.getInstance("NONEwithRSA"), pair.getPrivate(), info);
    for (Provider provider : List.of(psa, Security.getProvider("SunRsaSign"))) {
      assertThat(
              verify(
                  Signature.getInstance("SHA256withRSA", provider),
                  pair.getPublic(),
                  MESSAGE,
                  signature))
          .isTrue();
    }
    assertThat(verify(Signature.getInstance("SHA256withRSA"), pair.getPublic(), info, signature))
        .isFalse();
  }

  @Test
  void pssNamedByItsHashHandsOnAnotherSaltAndRefusesAnotherHash() throws Exception {
    KeyPair pair = jdkPair("RSA");
    var unsalted = new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 0, 1);
    Signature named = Signature.getInstance("SHA256withRSAandMGF1");
    Signature jdk = Signature.getInstance("RSASSA-PSS", "SunRsaSign");
    named.setParameter(unsalted);
    jdk.setParameter(unsalted);
    assertThat(sign(named, pair.getPrivate(), MESSAGE))
        .isEqualTo(sign(jdk, pair.getPrivate(), MESSAGE));

    named.setParameter(null);
    assertThat(named.getParameters().getParameterSpec(PSSParameterSpec.class).getSaltLength())
        .isEqualTo(32);
    assertThatThrownBy(() -> Signature.getInstance("SHA384withRSAandMGF1").setParameter(unsalted))
        .isInstanceOf(InvalidAlgorithmParameterException.class)
        .hasMessageContaining("another hash");
  }

  @Test
  void generatorsMakeWhatTheJdksDo() throws Exception {
    for (Provider.Service service : psa.getServices()) {
      String name = service.getAlgorithm();
      if (service.getType().equals("KeyGenerator")
          && Security.getProvider("SunJCE").getService("KeyGenerator", name) != null) {
        SecretKey ours = KeyGenerator.getInstance(name).generateKey();
        SecretKey jdk = KeyGenerator.getInstance(name, "SunJCE").generateKey();
        assertThat(ours.getAlgorithm()).isEqualTo(jdk.getAlgorithm());
        assertThat(ours.getEncoded()).as(name).hasSameSizeAs(jdk.getEncoded());
      }
    }
    KeyPairGenerator small = KeyPairGenerator.getInstance("RSA");
    assertThat(small.getProvider()).isSameAs(psa);
    small.initialize(512);
    assertThat(((RSAKey) small.generateKeyPair().getPublic()).getModulus().bitLength())
        .isEqualTo(512);
    assertThat(
            SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                .generateSecret(new PBEKeySpec(password(), new byte[8], 1, 128)))
        .isInstanceOf(PBEKey.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {1024, 2048})
  void threePartyDiffieHellmanWorksInAnyGroup(int bits) throws Exception {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("DH");
    generator.initialize(bits);
    List<KeyPair> pairs =
        List.of(
            generator.generateKeyPair(), generator.generateKeyPair(), generator.generateKeyPair());
    List<KeyAgreement> parties = new ArrayList<>();
    List<Key> halves = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      KeyAgreement party = KeyAgreement.getInstance("DH");
      assertThat(party.getProvider()).isSameAs(psa);
      party.init(pairs.get(i).getPrivate());
      halves.add(party.doPhase(pairs.get((i + 1) % 3).getPublic(), false));
      parties.add(party);
    }
    parties.get(0).doPhase(halves.get(1), true);
    parties.get(1).doPhase(halves.get(2), true);
    assertThat(parties.get(0).generateSecret()).isEqualTo(parties.get(1).generateSecret());
  }

  @Test
  void anotherProvidersContextGoesToThatProvider() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("SLH-DSA").generateKeyPair();
    Provider bc = new BouncyCastleProvider();
    Security.addProvider(bc);
    try {
      KeyFactory factory = KeyFactory.getInstance("SLH-DSA");
      Signature signature = Signature.getInstance("SLH-DSA");
      signature.setParameter(new ContextParameterSpec(new byte[] {1}));
      assertThat(signature.getProvider()).isSameAs(psa);
      byte[] signed =
          sign(
              signature,
              factory.generatePrivate(new PKCS8EncodedKeySpec(pair.getPrivate().getEncoded())),
              MESSAGE);
      signature.setParameter(new PsaContextSpec(new byte[] {1}));
      assertThat(verify(signature, pair.getPublic(), MESSAGE, signed)).isTrue();
    } finally {
      Security.removeProvider(bc.getName());
    }
  }

  @Test
  void pkcs12KeepsAGeneratedMlDsaKey() throws Exception {
    KeyPair pair = KeyPairGenerator.getInstance("ML-DSA").generateKeyPair();
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setKeyEntry("key", pair.getPrivate(), password(), chain(pair.getPublic()));
    byte[] signature =
        sign(
            Signature.getInstance("ML-DSA"), (PrivateKey) store.getKey("key", password()), MESSAGE);
    assertThat(
            verify(
                Signature.getInstance("ML-DSA"),
                store.getCertificate("key").getPublicKey(),
                MESSAGE,
                signature))
        .isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "PSA,TLS_RSA_WITH_AES_128_CBC_SHA",
    "PKCS12,TLS_RSA_WITH_AES_128_GCM_SHA256",
    "PSA,TLS_DHE_RSA_WITH_AES_256_CBC_SHA256",
    "PSA,TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256",
    "PSA,TLS_CHACHA20_POLY1305_SHA256"
  })
  void tlsWorksWithEachKindOfSuite(String type, String suite) throws Exception {
    KeyPair pair = jdkPair("RSA");
    KeyStore store = KeyStore.getInstance(type);
    store.load(null, null);
    store.setKeyEntry("key", pair.getPrivate(), password(), chain(pair.getPublic()));
    KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
    keys.init(store, password());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("SunX509");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    assumeTrue(List.of(context.getDefaultSSLParameters().getCipherSuites()).contains(suite));
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (var server =
            (SSLServerSocket) context.getServerSocketFactory().createServerSocket(0, 0, loopback);
        var client =
            (SSLSocket) context.getSocketFactory().createSocket(loopback, server.getLocalPort());
        var accepted = server.accept()) {
      FutureTask<byte[]> reading =
          new FutureTask<>(() -> accepted.getInputStream().readNBytes(MESSAGE.length));
      new Thread(reading).start();
      client.setEnabledCipherSuites(new String[] {suite});
      client.getOutputStream().write(MESSAGE);
      assertThat(reading.get()).isEqualTo(MESSAGE);
    }
  }
}
