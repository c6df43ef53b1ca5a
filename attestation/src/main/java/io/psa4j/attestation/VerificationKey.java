package io.psa4j.attestation;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.cose.CoseAlgorithm;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.keyfile.SingleKeys;
import io.psa4j.internal.support.JdkCrypto;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.nio.ByteBuffer;
import java.security.PublicKey;
import java.util.Arrays;

/** A device's public key on P-256, P-384 or P-521, or the secret of its MAC. Thread-safe. */
public final class VerificationKey {
  /** RFC 2104 advises against shorter keys than the hash, of which SHA-256 is the shortest. */
  static final int LEAST_SECRET_LENGTH = 32;

  private static final PsaCrypto CRYPTO = PsaCrypto.create();

  final PsaKey key;
  private final Bytes instanceId;

  private VerificationKey(PsaKey key, Bytes instanceId) {
    this.key = key;
    this.instanceId = instanceId;
  }

  /** Takes a JCA key. */
  public static VerificationKey of(PublicKey key) throws PsaException {
    byte[] encoded = key.getEncoded();
    return of(StandardEncodings.decodePublic(encoded == null ? new byte[0] : encoded));
  }

  /**
   * Takes the secret of a device that sends COSE_Mac0. Whoever has it can forge that device's
   * tokens.
   */
  public static VerificationKey ofMacSecret(byte[] secret) throws PsaException {
    return of(new KeyData(KeyAttributes.of(KeyType.HMAC), secret.clone()));
  }

  /**
   * Reads a public key as PEM, DER, a certificate, a JWK or a raw point, or a MAC's secret as a
   * JWK. DER and a point may be binary, hexadecimal or base64. A certificate only carries the key:
   * it is not checked.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if it is none of these, or another kind of key
   */
  public static VerificationKey parse(byte[] file) throws PsaException {
    return of(SingleKeys.verificationKey(file));
  }

  /** Takes a public key or an HMAC key, and wipes it. */
  static VerificationKey of(KeyData given) throws PsaException {
    try (given) {
      if (Arrays.stream(CoseAlgorithm.values())
          .noneMatch(algorithm -> algorithm.fits(given.attributes()))) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "A token cannot use a key of type "
                + given.type()
                + " with "
                + given.attributes().bits()
                + " bits. Give an EC key on P-256, P-384 or P-521.");
      }
      if (given.type().equals(KeyType.HMAC)) {
        checkSecret(given.bytes());
      }
      PsaKey key =
          CRYPTO.importKey(
              KeyAttributes.of(given.type(), given.attributes().bits())
                  .withUsage(KeyUsage.VERIFY_MESSAGE)
                  .withAlgorithm(Algorithm.ANY),
              given.bytes());
      return new VerificationKey(key, instanceIdOf(given));
    }
  }

  static void checkSecret(byte[] secret) throws PsaException {
    if (secret.length < LEAST_SECRET_LENGTH) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A MAC's secret needs at least "
              + LEAST_SECRET_LENGTH
              + " bytes, and this has "
              + secret.length
              + ".");
    }
  }

  /** A secret is hashed twice, since HMAC would take the single hash of a long one for the key. */
  static Bytes instanceIdOf(KeyData key) {
    byte[] once = JdkCrypto.sha256(key.bytes());
    byte[] hash = key.type().equals(KeyType.HMAC) ? JdkCrypto.sha256(once) : once;
    Bytes id = Bytes.of(ByteBuffer.allocate(1 + hash.length).put((byte) 1).put(hash).array());
    Secrets.wipe(once);
    return id;
  }

  /**
   * Returns the instance id that TF-M and psa4j give this key: 1, and the SHA-256 of the
   * uncompressed point, or the double SHA-256 of the secret. Other devices may derive theirs
   * differently.
   */
  public Bytes instanceId() {
    return instanceId;
  }
}
