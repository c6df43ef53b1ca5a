package io.psa4j.provider;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.spec.PsaAttributes;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.Security;
import java.security.Signature;
import java.util.EnumSet;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.KeyGenerator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** With the provider last, the JDK's own services let an opaque key through to it. */
class LastInTheListTest {
  private static final PsaAttributes ANY_USE =
      new PsaAttributes(
          KeyAttributes.empty()
              .withUsage(EnumSet.range(KeyUsage.ENCRYPT, KeyUsage.UNWRAP))
              .withAlgorithm(Algorithm.ANY));

  private final Provider psa = new PsaProvider();

  @BeforeEach
  void install() {
    Security.addProvider(psa);
  }

  @AfterEach
  void remove() {
    Security.removeProvider(psa.getName());
  }

  private PrivateKey privateKey(String algorithm) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, psa);
    generator.initialize(
        algorithm.equals("RSA") ? new PsaAttributes(ANY_USE.attributes().withBits(1024)) : ANY_USE);
    return generator.generateKeyPair().getPrivate();
  }

  @ParameterizedTest
  @CsvSource({
    "AES,AES",
    "AES/CBC/PKCS5Padding,AES",
    "AES/CTR/NoPadding,AES",
    "AESWrap,AES",
    "AES/KWP/NoPadding,AES",
    "ChaCha20,ChaCha20",
    "ChaCha20-Poly1305,ChaCha20"
  })
  void secretKeyReachesOurCipher(String name, String keyName) throws Exception {
    KeyGenerator generator = KeyGenerator.getInstance(keyName, psa);
    generator.init(ANY_USE);
    Cipher cipher = Cipher.getInstance(name);
    cipher.init(Cipher.ENCRYPT_MODE, generator.generateKey());
    assertThat(cipher.getProvider()).isSameAs(psa);
  }

  @ParameterizedTest
  @CsvSource({"NONEwithRSA,RSA", "SHA3-256withRSA,RSA", "NONEwithECDSA,EC", "ML-DSA,ML-DSA"})
  void privateKeyReachesOurSignature(String name, String keyName) throws Exception {
    Signature signature = Signature.getInstance(name);
    signature.initSign(privateKey(keyName));
    assertThat(signature.getProvider()).isSameAs(psa);
  }

  @Test
  void privateKeyReachesOurRsaCipherAndDiffieHellman() throws Exception {
    Cipher cipher = Cipher.getInstance("RSA/ECB/OAEPWithSHA-256AndMGF1Padding");
    cipher.init(Cipher.DECRYPT_MODE, privateKey("RSA"));
    assertThat(cipher.getProvider()).isSameAs(psa);
    KeyAgreement agreement = KeyAgreement.getInstance("DH");
    agreement.init(privateKey("DH"));
    assertThat(agreement.getProvider()).isSameAs(psa);
  }
}
