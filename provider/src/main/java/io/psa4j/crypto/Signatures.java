package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.core.KeySlot;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/** Asymmetric signatures. An ECDSA signature is r followed by s, each of the curve's length. */
public final class Signatures {
  private final Drivers drivers;
  private final Hashes hashes;

  Signatures(Drivers drivers, Hashes hashes) {
    this.drivers = drivers;
    this.hashes = hashes;
  }

  /** Signs a message: {@code psa_sign_message}. */
  public byte[] signMessage(PsaKey key, Algorithm algorithm, byte[] message) throws PsaException {
    SignOperation operation = signSetup(key, algorithm);
    operation.update(message);
    return operation.finish();
  }

  /**
   * Checks a message's signature: {@code psa_verify_message}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is not one
   */
  public void verifyMessage(PsaKey key, Algorithm algorithm, byte[] message, byte[] signature)
      throws PsaException {
    VerifyOperation operation = verifySetup(key, algorithm);
    operation.update(message);
    operation.finish(signature);
  }

  /**
   * Signs a hash that the caller computed: {@code psa_sign_hash}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the hash has the wrong length
   */
  public byte[] signHash(PsaKey key, Algorithm algorithm, byte[] hash) throws PsaException {
    Primitive.Signer signer = signer(KeySlot.of(key), KeyUsage.SIGN_HASH, algorithm);
    SignatureRules.checkHash(key.attributes(), algorithm, hash);
    return Drivers.call(() -> signer.sign(hash));
  }

  /**
   * Checks a hash's signature: {@code psa_verify_hash}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is not one
   */
  public void verifyHash(PsaKey key, Algorithm algorithm, byte[] hash, byte[] signature)
      throws PsaException {
    Primitive.Verifier verifier = verifier(KeySlot.of(key), KeyUsage.VERIFY_HASH, algorithm);
    SignatureRules.checkHash(key.attributes(), algorithm, hash);
    if (!Drivers.call(() -> verifier.verify(hash, signature))) {
      throw Checks.mismatch("signature");
    }
  }

  /**
   * Starts signing a message in several parts: {@code psa_sign_setup}. A scheme without a separate
   * hash, such as pure EdDSA, holds the whole message in memory.
   */
  public SignOperation signSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    Primitive.Signer signer = signer(slot, KeyUsage.SIGN_MESSAGE, algorithm);
    return new SignOperation(slot, input(algorithm), signer);
  }

  /** Starts checking a message's signature in several parts: {@code psa_verify_setup}. */
  public VerifyOperation verifySetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    Primitive.Verifier verifier = verifier(slot, KeyUsage.VERIFY_MESSAGE, algorithm);
    return new VerifyOperation(slot, input(algorithm), verifier);
  }

  private Primitive.Absorber input(Algorithm algorithm) throws PsaException {
    return algorithm.hash().equals(Algorithm.NONE) ? new Buffer() : hashes.start(algorithm.hash());
  }

  private Primitive.Signer signer(KeySlot key, KeyUsage usage, Algorithm algorithm)
      throws PsaException {
    return key.use(
        drivers,
        Primitive.Signer.class,
        usage,
        algorithm,
        (k, a) -> SignatureRules.fit(k, usage, a));
  }

  private Primitive.Verifier verifier(KeySlot key, KeyUsage usage, Algorithm algorithm)
      throws PsaException {
    Primitive.Verifier verifier =
        key.use(
            drivers,
            Primitive.Verifier.class,
            usage,
            algorithm,
            (k, a) -> SignatureRules.fit(k, usage, a));
    int length = SignatureRules.length(key.attributes());
    return (input, signature) -> signature.length == length && verifier.verify(input, signature);
  }
}
