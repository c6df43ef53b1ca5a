package io.psa4j.cli.entries;

import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.operator.Words;
import io.psa4j.keys.PsaKey;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.Signature;

/** Uses an entry as a program would. */
final class Signing {
  private Signing() {}

  /** Signs with an entry's key, and has the JDK verify that with the entry's certificate. */
  static void assertSigns(KeyStore keys, String alias, String algorithm)
      throws GeneralSecurityException {
    KeyStore.PrivateKeyEntry entry = (KeyStore.PrivateKeyEntry) keys.getEntry(alias, null);
    Signature signer = Signature.getInstance(algorithm, keys.getProvider());
    signer.initSign(entry.getPrivateKey());
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(entry.getCertificate());
    assertThat(verifier.verify(signer.sign())).isTrue();
  }

  static String policy(KeyStore keys, String alias) throws GeneralSecurityException {
    return Words.policy(((PsaKey) keys.getKey(alias, null)).attributes());
  }
}
