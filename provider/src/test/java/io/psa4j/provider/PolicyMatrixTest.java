package io.psa4j.provider;

import static io.psa4j.provider.NewerEngines.call;
import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.chain;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.password;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.DhFamily;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.keys.SlhDsaFamily;
import io.psa4j.provider.spec.PsaAttributes;
import io.psa4j.provider.spec.PsaOutputSpec;
import io.psa4j.testing.Support;
import java.io.ByteArrayOutputStream;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.EdDSAParameterSpec;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.KeySpec;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.PSSParameterSpec;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every JCA operation against every usage flag and a wrong algorithm, and every way out for a key.
 */
class PolicyMatrixTest {
  private static final Provider PSA = new PsaProvider();
  private static final PsaCrypto CRYPTO = PsaCrypto.create();
  private static final KeyAttributes AES = KeyAttributes.of(KeyType.AES, 256);
  private static final KeyAttributes RSA = KeyAttributes.of(KeyType.RSA_KEY_PAIR, 1024);
  private static final KeyAttributes EC =
      KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256);
  private static final KeyAttributes ED =
      KeyAttributes.of(KeyType.eccKeyPair(EccFamily.TWISTED_EDWARDS), 255);
  private static final KeyAttributes X =
      KeyAttributes.of(KeyType.eccKeyPair(EccFamily.MONTGOMERY), 255);
  private static final KeyAttributes DH =
      KeyAttributes.of(KeyType.dhKeyPair(DhFamily.RFC7919), 2048);
  private static final KeyAttributes ML_DSA = KeyAttributes.of(KeyType.ML_DSA_KEY_PAIR, 128);
  private static final KeyAttributes ML_KEM = KeyAttributes.of(KeyType.ML_KEM_KEY_PAIR, 512);
  private static final KeyAttributes SLH =
      KeyAttributes.of(KeyType.slhDsaKeyPair(SlhDsaFamily.SHA2_F), 128);
  private static final Algorithm SHA = Algorithm.SHA_256;

  private interface Init {
    void with(Key key) throws Exception;
  }

  private record Use(
      String name,
      KeyAttributes key,
      KeyUsage usage,
      Algorithm algorithm,
      Algorithm wrong,
      Init init) {
    @Override
    public String toString() {
      return name;
    }
  }

  static List<Use> uses() {
    List<Use> uses = new ArrayList<>();
    AlgorithmParameterSpec block = new IvParameterSpec(new byte[16]);
    AlgorithmParameterSpec nonce = new IvParameterSpec(new byte[12]);
    AlgorithmParameterSpec tagged = new GCMParameterSpec(128, new byte[12]);
    KeyAttributes chacha = KeyAttributes.of(KeyType.CHACHA20, 256);
    cipher(uses, "AES", AES, Algorithm.ECB_PKCS7, Algorithm.ECB_NO_PADDING, null);
    cipher(uses, "AES/CBC/PKCS5Padding", AES, Algorithm.CBC_PKCS7, Algorithm.CBC_NO_PADDING, block);
    cipher(
        uses,
        "ARIA/CTR/NoPadding",
        AES.withType(KeyType.ARIA),
        Algorithm.CTR,
        Algorithm.OFB,
        block);
    cipher(uses, "AES/XTS/NoPadding", AES, Algorithm.XTS, Algorithm.CTR, block);
    cipher(uses, "AES/GCM/NoPadding", AES, Algorithm.GCM, Algorithm.GCM.withTagLength(12), tagged);
    cipher(uses, "AES/CCM/NoPadding", AES, Algorithm.CCM, Algorithm.GCM, tagged);
    cipher(uses, "ChaCha20", chacha, Algorithm.STREAM_CIPHER, Algorithm.CHACHA20_POLY1305, nonce);
    cipher(
        uses,
        "ChaCha20-Poly1305",
        chacha,
        Algorithm.CHACHA20_POLY1305,
        Algorithm.STREAM_CIPHER,
        nonce);
    cipher(uses, "AESWrap", AES, Algorithm.KW, Algorithm.KWP, null);
    cipher(uses, "AESWrapPad", AES, Algorithm.KWP, Algorithm.KW, null);
    for (int mode : new int[] {Cipher.DECRYPT_MODE, Cipher.UNWRAP_MODE}) {
      uses.add(
          new Use(
              "RSA " + mode,
              RSA,
              KeyUsage.DECRYPT,
              Algorithm.RSA_PKCS1V15_CRYPT,
              Algorithm.rsaOaep(SHA),
              key -> Cipher.getInstance("RSA", PSA).init(mode, key)));
      uses.add(
          new Use(
              "OAEP " + mode,
              RSA,
              KeyUsage.DECRYPT,
              Algorithm.rsaOaepMgf1Sha1(SHA),
              Algorithm.rsaOaep(SHA),
              key ->
                  Cipher.getInstance("RSA/ECB/OAEPWithSHA-256AndMGF1Padding", PSA)
                      .init(mode, key)));
    }
    uses.add(
        new Use(
            "RSA with the private key",
            RSA,
            KeyUsage.SIGN_HASH,
            Algorithm.RSA_PKCS1V15_SIGN_RAW,
            Algorithm.RSA_PKCS1V15_CRYPT,
            key -> Cipher.getInstance("RSA", PSA).init(Cipher.ENCRYPT_MODE, key)));
    uses.add(
        mac(
            "HmacSHA256",
            AES.withType(KeyType.HMAC),
            Algorithm.hmac(SHA),
            Algorithm.hmac(SHA).withTagLength(16)));
    uses.add(mac("AESCMAC", AES, Algorithm.CMAC, Algorithm.CBC_MAC));
    uses.add(
        signature(
            "SHA256withRSA", RSA, Algorithm.rsaPkcs1v15Sign(SHA), Algorithm.rsaPss(SHA), null));
    uses.add(
        signature(
            "NONEwithRSA",
            RSA,
            Algorithm.RSA_PKCS1V15_SIGN_RAW,
            Algorithm.rsaPkcs1v15Sign(SHA),
            null));
    PSSParameterSpec pss = new PSSParameterSpec("SHA-256", "MGF1", MGF1ParameterSpec.SHA256, 32, 1);
    uses.add(
        signature(
            "RSASSA-PSS", RSA, Algorithm.rsaPss(SHA), Algorithm.rsaPss(Algorithm.SHA_1), pss));
    uses.add(
        signature(
            "RSASSA-PSS",
            RSA,
            Algorithm.rsaPssAnySalt(SHA),
            Algorithm.rsaPssAnySalt(Algorithm.SHA_1),
            pss));
    uses.add(
        signature(
            "SHA256withECDSA", EC, Algorithm.ecdsa(SHA), Algorithm.ecdsa(Algorithm.SHA_384), null));
    uses.add(
        signature("SHA256withECDSA", EC, Algorithm.deterministicEcdsa(SHA), Algorithm.ECDH, null));
    uses.add(
        signature(
            "SHA256withECDDSA", EC, Algorithm.deterministicEcdsa(SHA), Algorithm.ecdsa(SHA), null));
    uses.add(signature("NONEwithECDSA", EC, Algorithm.ECDSA_ANY, Algorithm.ecdsa(SHA), null));
    uses.add(signature("Ed25519", ED, Algorithm.PURE_EDDSA, Algorithm.ED25519PH, null));
    uses.add(
        signature(
            "Ed25519",
            ED,
            Algorithm.ED25519PH,
            Algorithm.PURE_EDDSA,
            new EdDSAParameterSpec(true)));
    uses.add(
        signature(
            "ML-DSA", ML_DSA, Algorithm.DETERMINISTIC_ML_DSA, Algorithm.hashMlDsa(SHA), null));
    uses.add(signature("SLH-DSA", SLH, Algorithm.SLH_DSA, Algorithm.hashSlhDsa(SHA), null));
    uses.add(agreement("ECDH", EC, Algorithm.ECDH));
    uses.add(agreement("XDH", X, Algorithm.ECDH));
    uses.add(agreement("DH", DH, Algorithm.FFDH));
    if (NewerEngines.has("KEM")) {
      uses.add(
          new Use(
              "KEM",
              ML_KEM,
              KeyUsage.DECRYPT,
              Algorithm.ML_KEM,
              Algorithm.ECIES_SEC1,
              key -> call(NewerEngines.engine("KEM", "ML-KEM", PSA), "newDecapsulator", key)));
    }
    if (NewerEngines.has("KDF")) {
      uses.add(
          new Use(
              "KDF",
              AES.withType(KeyType.DERIVE),
              KeyUsage.DERIVE,
              Algorithm.hkdf(SHA),
              Algorithm.hkdfExpand(SHA),
              PolicyMatrixTest::derive));
    }
    return uses;
  }

  private static void derive(Key key) throws Exception {
    Object spec =
        call(NewerEngines.extraction(new byte[1], (SecretKey) key), "thenExpand", null, 16);
    call(NewerEngines.engine("KDF", "HKDF-SHA256", PSA), "deriveData", spec);
  }

  private static void cipher(
      List<Use> uses,
      String name,
      KeyAttributes key,
      Algorithm algorithm,
      Algorithm wrong,
      AlgorithmParameterSpec spec) {
    boolean wraps = algorithm.is(Algorithm.Category.KEY_WRAP);
    for (int mode :
        new int[] {
          Cipher.ENCRYPT_MODE, Cipher.DECRYPT_MODE, Cipher.WRAP_MODE, Cipher.UNWRAP_MODE
        }) {
      boolean forward = mode == Cipher.ENCRYPT_MODE || mode == Cipher.WRAP_MODE;
      KeyUsage usage =
          wraps
              ? (forward ? KeyUsage.WRAP : KeyUsage.UNWRAP)
              : forward ? KeyUsage.ENCRYPT : KeyUsage.DECRYPT;
      uses.add(
          new Use(
              name + " " + mode,
              key,
              usage,
              algorithm,
              wrong,
              given -> Cipher.getInstance(name, PSA).init(mode, given, spec)));
    }
  }

  private static Use mac(String name, KeyAttributes key, Algorithm algorithm, Algorithm wrong) {
    return new Use(
        name,
        key,
        KeyUsage.SIGN_MESSAGE,
        algorithm,
        wrong,
        given -> Mac.getInstance(name, PSA).init(given));
  }

  private static Use signature(
      String name,
      KeyAttributes key,
      Algorithm algorithm,
      Algorithm wrong,
      AlgorithmParameterSpec spec) {
    KeyUsage usage = name.startsWith("NONE") ? KeyUsage.SIGN_HASH : KeyUsage.SIGN_MESSAGE;
    return new Use(
        name + " under " + algorithm,
        key,
        usage,
        algorithm,
        wrong,
        given -> {
          Signature signature = Signature.getInstance(name, PSA);
          signature.setParameter(spec);
          signature.initSign((PrivateKey) given);
        });
  }

  private static Use agreement(String name, KeyAttributes key, Algorithm algorithm) {
    Algorithm derivedOnly = Algorithm.keyAgreement(algorithm, Algorithm.hkdf(SHA));
    return new Use(
        name,
        key,
        KeyUsage.DERIVE,
        algorithm,
        derivedOnly,
        given -> KeyAgreement.getInstance(name, PSA).init(given));
  }

  private static Key jca(PsaKey key) throws PsaException {
    return key.attributes().type().isKeyPair() ? PsaKeys.privateKey(key) : PsaKeys.secretKey(key);
  }

  @ParameterizedTest
  @MethodSource("uses")
  void operationNeedsExactlyItsUsageAndAlgorithm(Use use) throws Exception {
    Class<? extends Exception> refusal =
        use.name().equals("KDF")
            ? InvalidAlgorithmParameterException.class
            : InvalidKeyException.class;
    PsaKey source =
        CRYPTO.generateKey(use.key().withUsage(KeyUsage.values()).withAlgorithm(Algorithm.ANY));
    for (KeyUsage flag : KeyUsage.values()) {
      KeyAttributes policy = use.key().withUsage(flag).withAlgorithm(use.algorithm());
      Key key = jca(CRYPTO.copyKey(source, policy));
      if (policy.usage().contains(use.usage())) {
        use.init().with(key);
      } else {
        assertRefused(refusal, Status.NOT_PERMITTED, () -> use.init().with(key));
      }
    }
    // With EXPORT among the flags, this also shows that a refused key is not handed on.
    Key wrong =
        jca(
            CRYPTO.copyKey(
                source, use.key().withUsage(KeyUsage.values()).withAlgorithm(use.wrong())));
    assertRefused(refusal, Status.NOT_PERMITTED, () -> use.init().with(wrong));
    Key destroyed = jca(source);
    CRYPTO.destroyKey(source);
    assertRefused(refusal, Status.INVALID_HANDLE, () -> use.init().with(destroyed));
  }

  static List<KeyAttributes> types() {
    return List.of(
        AES,
        AES.withType(KeyType.HMAC),
        AES.withType(KeyType.CHACHA20),
        AES.withType(KeyType.DERIVE),
        RSA,
        EC,
        ED,
        X,
        DH,
        ML_DSA,
        ML_KEM,
        SLH);
  }

  private static Key without(KeyAttributes type, KeyUsage... withheld) throws PsaException {
    Set<KeyUsage> usage = EnumSet.complementOf(EnumSet.of(KeyUsage.DERIVE_PUBLIC, withheld));
    return jca(CRYPTO.generateKey(type.withUsage(usage).withAlgorithm(Algorithm.ANY)));
  }

  private static KeySpec specOf(Key key) throws GeneralSecurityException {
    return key instanceof SecretKey secret
        ? SecretKeyFactory.getInstance(key.getAlgorithm(), PSA)
            .getKeySpec(secret, SecretKeySpec.class)
        : KeyFactory.getInstance(key.getAlgorithm(), PSA)
            .getKeySpec(key, PKCS8EncodedKeySpec.class);
  }

  private static List<Cipher> wrappers() throws GeneralSecurityException {
    List<Cipher> wrappers = new ArrayList<>();
    for (String name : List.of("AESWrapPad", "AES/GCM/NoPadding", "AES/CBC/PKCS5Padding", "AES")) {
      Cipher cipher = Cipher.getInstance(name, PSA);
      // The last has a key that psa4j hands on, so the JDK serves it.
      cipher.init(
          Cipher.WRAP_MODE,
          new SecretKeySpec(new byte[16], name.equals("AES") ? "Rijndael" : "AES"));
      wrappers.add(cipher);
    }
    return wrappers;
  }

  @ParameterizedTest
  @MethodSource("types")
  void keyWithoutExportHasNoSideDoor(KeyAttributes type, @TempDir Path temp) throws Exception {
    Key key = without(type, KeyUsage.EXPORT);
    assertThat(key.getEncoded()).isNull();
    assertThat(key.getFormat()).isNull();
    for (Cipher wrapper : wrappers()) {
      assertRefused(InvalidKeyException.class, Status.NOT_PERMITTED, () -> wrapper.wrap(key));
    }
    assertRefused(InvalidKeySpecException.class, Status.NOT_PERMITTED, () -> specOf(key));
    Key translated =
        key instanceof SecretKey secret
            ? SecretKeyFactory.getInstance(key.getAlgorithm(), PSA).translateKey(secret)
            : KeyFactory.getInstance(key.getAlgorithm(), PSA).translateKey(key);
    assertThat(translated).isSameAs(key);
    assertThatThrownBy(() -> new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(key))
        .isInstanceOf(NotSerializableException.class);

    Certificate[] chain = key instanceof PrivateKey ? chain(PsaKeys.publicKey((PsaKey) key)) : null;
    KeyStore foreign = KeyStore.getInstance("PKCS12");
    foreign.load(null, null);
    assertThatThrownBy(() -> foreign.setKeyEntry("key", key, password(), chain))
        .isInstanceOf(KeyStoreException.class);
    KeyStore lenient =
        KeyStore.getInstance(
            "PSA", new PsaProvider(Support.settings(temp).with("psa.export", "allow")));
    lenient.load(null, null);
    lenient.setKeyEntry("moved", key, null, chain);
    Key moved = lenient.getKey("moved", null);
    assertThat(moved.getEncoded()).isNull();
    Set<KeyStore.Entry.Attribute> wider =
        Set.of(
            new PsaAttributes(
                KeyAttributes.empty().withUsage(KeyUsage.values()).withAlgorithm(Algorithm.ANY)));
    KeyStore other = KeyStore.getInstance("PSA", lenient.getProvider());
    other.load(null, null);
    other.setEntry(
        "wider",
        moved instanceof SecretKey secret
            ? new KeyStore.SecretKeyEntry(secret, wider)
            : new KeyStore.PrivateKeyEntry((PrivateKey) moved, chain, wider),
        null);
    assertThat(other.getKey("wider", null).getEncoded()).isNull();
    Key bound = without(type, KeyUsage.EXPORT, KeyUsage.COPY);
    assertRefused(
        KeyStoreException.class,
        Status.NOT_PERMITTED,
        () -> lenient.setKeyEntry("bound", bound, null, chain));
  }

  @ParameterizedTest
  @MethodSource("types")
  void exportableKeyWrapsAndComesBackUnderTheStatedPolicy(KeyAttributes type) throws Exception {
    Key key = without(type);
    assertThat(specOf(key)).isNotNull();
    Cipher cipher = wrappers().get(0);
    byte[] wrapped = cipher.wrap(key);
    int kind = key instanceof SecretKey ? Cipher.SECRET_KEY : Cipher.PRIVATE_KEY;
    for (KeyUsage usage : List.of(KeyUsage.EXPORT, KeyUsage.COPY)) {
      cipher.init(
          Cipher.UNWRAP_MODE,
          new SecretKeySpec(new byte[16], "AES"),
          new PsaOutputSpec(KeyAttributes.empty().withUsage(usage)));
      Key back = cipher.unwrap(wrapped, key.getAlgorithm(), kind);
      assertThat(((PsaKey) back).attributes()).isEqualTo(type.withUsage(usage));
      assertThat(back.getEncoded()).isEqualTo(usage == KeyUsage.EXPORT ? key.getEncoded() : null);
    }
  }

  @Test
  void agreementGivesAnOpaqueSecretWhenAPolicyIsStated() throws Exception {
    KeyAttributes policy =
        KeyAttributes.empty().withUsage(KeyUsage.DERIVE).withAlgorithm(Algorithm.hkdf(SHA));
    KeyAgreement agreement = KeyAgreement.getInstance("ECDH", PSA);
    agreement.init(without(EC), new PsaOutputSpec(policy));
    agreement.doPhase(jdkPair("EC").getPublic(), true);
    SecretKey secret = agreement.generateSecret("Generic");
    assertThat(secret.getEncoded()).isNull();
    assertThat(((PsaKey) secret).attributes())
        .isEqualTo(policy.withType(KeyType.DERIVE).withBits(256));
  }
}
