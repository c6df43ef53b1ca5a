package io.psa4j.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a workspace, and ends the processes that it leaves. */
abstract class InAWorkspace {
  private static final byte[] MESSAGE = {1, 2, 3};

  @TempDir Path temporary;
  Workspace work;

  @BeforeEach
  void createWorkspace() throws IOException {
    work = new Workspace(temporary);
  }

  @AfterEach
  void closeWorkspace() {
    work.close();
  }

  /** Checks that a key has no encoding, and makes signatures that the JDK verifies. */
  static void assertSignsButIsOpaque(KeyStore keys, String alias, String algorithm)
      throws GeneralSecurityException {
    PrivateKey key = (PrivateKey) keys.getKey(alias, null);
    assertThat(key.getEncoded()).isNull();
    Signature verifier = Signature.getInstance(algorithm);
    verifier.initVerify(keys.getCertificate(alias).getPublicKey());
    verifier.update(MESSAGE);
    assertThat(verifier.verify(sign(keys, key, algorithm))).as(alias).isTrue();
  }

  static byte[] sign(KeyStore keys, PrivateKey key, String algorithm)
      throws GeneralSecurityException {
    Signature signer = Signature.getInstance(algorithm, keys.getProvider());
    signer.initSign(key);
    signer.update(MESSAGE);
    return signer.sign();
  }
}
