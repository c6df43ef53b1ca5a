package io.psa4j.samples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.provider.PsaKeys;
import java.security.GeneralSecurityException;
import java.security.Signature;

/** Keeps a key that can do one thing, and uses it through the PSA API and through the JCA. */
public final class KeyWithPolicy {
  private static final int KEY_ID = 1;

  private KeyWithPolicy() {}

  /** Takes no arguments. */
  public static void main(String[] arguments) throws GeneralSecurityException {
    Algorithm ecdsa = Algorithm.ecdsa(Algorithm.SHA_256);
    byte[] message = "release 1.0".getBytes(UTF_8);

    try (PsaStore store = PsaStore.open(Settings.defaults(), null)) {
      PsaCrypto crypto = PsaCrypto.of(store);
      PsaKey key =
          crypto.generateKey(
              KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256)
                  .withUsage(KeyUsage.SIGN_MESSAGE)
                  .withAlgorithm(ecdsa)
                  .withId(KEY_ID));

      byte[] signature = crypto.signature().signMessage(key, ecdsa, message);
      Signature verifier = Signature.getInstance("SHA256withECDSAinP1363Format");
      verifier.initVerify(PsaKeys.publicKey(key));
      verifier.update(message);
      System.out.println("verified: " + verifier.verify(signature));

      try {
        crypto.exportKey(key);
      } catch (PsaException e) {
        System.out.println("export: " + e.status());
      }
      crypto.destroyKey(key);
    }
  }
}
