package io.psa4j.provider;

import static io.psa4j.provider.NewerEngines.call;
import static io.psa4j.provider.NewerEngines.engine;
import static io.psa4j.provider.NewerEngines.extraction;
import static io.psa4j.testing.Support.assertRefused;
import static io.psa4j.testing.Support.bytes;
import static io.psa4j.testing.Support.jdkPair;
import static io.psa4j.testing.Support.sign;
import static io.psa4j.testing.Support.verify;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.spec.PsaImportSpec;
import io.psa4j.provider.spec.PsaOutputSpec;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Provider;
import java.security.Security;
import java.security.Signature;
import java.security.spec.AlgorithmParameterSpec;
import java.util.List;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** KDF, KEM and ML-DSA against the running JDK's own, where it has them. */
class NewerEnginesTest {
  private static final KeyAttributes DERIVING =
      KeyAttributes.empty().withUsage(KeyUsage.DERIVE).withAlgorithm(Algorithm.ANY);
  private static final KeyAttributes FOR_GCM =
      KeyAttributes.empty().withUsage(KeyUsage.ENCRYPT).withAlgorithm(Algorithm.GCM);

  private final Provider psa = new PsaProvider();

  @Test
  void enginesAreOfferedExactlyWhereTheJdkHasThem() {
    assertThat(psa.getService("KDF", "HKDF-SHA256") != null).isEqualTo(NewerEngines.has("KDF"));
    assertThat(psa.getService("KEM", "ML-KEM") != null).isEqualTo(NewerEngines.has("KEM"));
  }

  private SecretKey opaque(SecretKeySpec plain) throws GeneralSecurityException {
    return SecretKeyFactory.getInstance("Generic", psa)
        .generateSecret(new PsaImportSpec(plain, DERIVING));
  }

  @ParameterizedTest
  @ValueSource(ints = {256, 384, 512})
  void hkdfOfAnOpaqueKeyIsTheJdksOfThePlainOne(int bits) throws Exception {
    assumeTrue(NewerEngines.has("KDF"));
    Object ours = engine("KDF", "HKDF-SHA" + bits, psa);
    Object jdk = engine("KDF", "HKDF-SHA" + bits, "SunJCE");
    SecretKeySpec plain = new SecretKeySpec(bytes(bits / 8, 1), "Generic");
    for (byte[] salt : List.of(new byte[0], bytes(9, 2))) {
      List<Object> expected = specs(salt, plain);
      for (SecretKey key : List.of(plain, opaque(plain))) {
        for (int i = 0; i < expected.size(); i++) {
          byte[] derived = call(ours, "deriveData", specs(salt, key).get(i));
          assertThat(derived).isEqualTo(call(jdk, "deriveData", expected.get(i)));
        }
      }
    }
    Object joined = call(extraction(new byte[1], plain, plain), "extractOnly");
    Object longKey =
        call(
            NewerEngines.hkdfSpec(),
            "expandOnly",
            new SecretKeySpec(new byte[99], "Generic"),
            null,
            5);
    for (Object spec : List.of(joined, longKey)) {
      SecretKey derived = call(ours, "deriveKey", "AES", spec);
      assertThat(derived).isEqualTo(call(jdk, "deriveKey", "AES", spec));
    }
  }

  private static List<Object> specs(byte[] salt, SecretKey key) throws Exception {
    return List.of(
        call(extraction(salt, key), "extractOnly"),
        call(extraction(salt, key), "thenExpand", bytes(5, 3), 100),
        call(NewerEngines.hkdfSpec(), "expandOnly", key, null, 70));
  }

  @Test
  void hkdfGivesAnOpaqueKeyWhenAPolicyIsStated() throws Exception {
    assumeTrue(NewerEngines.has("KDF"));
    Object ours = engine("KDF", "HKDF-SHA256", psa);
    SecretKey secret = opaque(new SecretKeySpec(new byte[20], "Generic"));
    AlgorithmParameterSpec spec = call(extraction(new byte[1], secret), "thenExpand", null, 16);
    SecretKey key = call(ours, "deriveKey", "AES", new PsaOutputSpec(FOR_GCM, spec));
    assertThat(key.getEncoded()).isNull();
    assertThat(((PsaKey) key).attributes()).isEqualTo(FOR_GCM.withType(KeyType.AES).withBits(128));
    Object joined = call(extraction(new byte[1], secret, secret), "extractOnly");
    assertRefused(
        InvalidAlgorithmParameterException.class,
        Status.NOT_SUPPORTED,
        () -> call(ours, "deriveData", joined));
  }

  private static void assertShares(Object sender, Object receiver, KeyPair pair) throws Exception {
    Object sent = call(call(sender, "newEncapsulator", pair.getPublic()), "encapsulate");
    byte[] ciphertext = call(sent, "encapsulation");
    SecretKey received =
        call(
            call(receiver, "newDecapsulator", pair.getPrivate()),
            "decapsulate",
            (Object) ciphertext);
    assertThat(received).isEqualTo(call(sent, "key"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ML-KEM-512", "ML-KEM-768", "ML-KEM-1024"})
  void mlKemPassesBothWaysWithBouncyCastleAndTheJdk(String name) throws Exception {
    assumeTrue(NewerEngines.has("KEM"));
    Object ours = engine("KEM", name, psa);
    KeyPair pair = KeyPairGenerator.getInstance(name, psa).generateKeyPair();
    if (Security.getProvider("SunJCE").getService("KEM", name) != null) {
      assertShares(ours, engine("KEM", name, "SunJCE"), pair);
      assertShares(engine("KEM", name, "SunJCE"), ours, pair);
    }
    Provider bc = new BouncyCastleProvider();
    KeyPair theirs = KeyPairGenerator.getInstance(name, bc).generateKeyPair();
    assertShares(ours, engine("KEM", name, bc), theirs);
    assertShares(engine("KEM", name, bc), ours, theirs);
  }

  @Test
  void kemGivesOpaqueKeysWhenAPolicyIsStatedAndRefusesAWrongLength() throws Exception {
    assumeTrue(NewerEngines.has("KEM"));
    KeyPair pair = KeyPairGenerator.getInstance("ML-KEM", psa).generateKeyPair();
    Object ours = engine("KEM", "ML-KEM", psa);
    Object sent =
        call(call(ours, "newEncapsulator", pair.getPublic()), "encapsulate", 8, 24, "AES");
    Object receiver = call(ours, "newDecapsulator", pair.getPrivate(), new PsaOutputSpec(FOR_GCM));
    SecretKey key = call(receiver, "decapsulate", call(sent, "encapsulation"), 8, 24, "AES");
    assertThat(key.getEncoded()).isNull();
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding", psa);
    cipher.init(Cipher.ENCRYPT_MODE, key);
    byte[] sealed = cipher.doFinal(new byte[1]);
    SecretKey plain = call(sent, "key");
    cipher.init(Cipher.DECRYPT_MODE, plain, cipher.getParameters());
    assertThat(cipher.doFinal(sealed)).containsExactly(0);
    assertThatThrownBy(() -> call(receiver, "decapsulate", (Object) new byte[5]))
        .isInstanceOf(Class.forName("javax.crypto.DecapsulateException"))
        .hasCauseInstanceOf(PsaException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"EC", "X25519"})
  void eciesSharesASecret(String curve) throws Exception {
    assumeTrue(NewerEngines.has("KEM"));
    Object ours = engine("KEM", "ECIES-SEC1", psa);
    assertShares(ours, ours, jdkPair(curve));
  }

  @Test
  void mlDsaKeysPassBothWaysWithTheJdk() throws Exception {
    assumeTrue(Security.getProvider("SUN").getService("Signature", "ML-DSA") != null);
    Signature ours = Signature.getInstance("ML-DSA", psa);
    Signature jdk = Signature.getInstance("ML-DSA", "SUN");
    for (Provider maker : List.of(psa, Security.getProvider("SUN"))) {
      KeyPair pair = KeyPairGenerator.getInstance("ML-DSA", maker).generateKeyPair();
      assertThat(
              verify(
                  jdk, pair.getPublic(), new byte[1], sign(ours, pair.getPrivate(), new byte[1])))
          .isTrue();
      assertThat(
              verify(
                  ours, pair.getPublic(), new byte[1], sign(jdk, pair.getPrivate(), new byte[1])))
          .isTrue();
    }
  }
}
