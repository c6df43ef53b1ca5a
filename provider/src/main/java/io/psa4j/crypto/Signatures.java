package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;

/**
 * Asymmetric signatures. An ECDSA signature is r followed by s, each of the curve's length.
 *
 * <p>A context has at most 255 bytes. EDDSA_CTX, the pre-hash EdDSA variants, ML-DSA and SLH-DSA
 * take one; with any other algorithm it must be empty. A check that fails throws {@code
 * INVALID_SIGNATURE}.
 */
public final class Signatures {
  private static final byte[] NO_CONTEXT = {};

  private final Drivers drivers;
  private final Hashes hashes;

  Signatures(Drivers drivers, Hashes hashes) {
    this.drivers = drivers;
    this.hashes = hashes;
  }

  /** Signs a message: {@code psa_sign_message}. */
  public byte[] signMessage(PsaKey key, Algorithm algorithm, byte[] message) throws PsaException {
    return signMessage(key, algorithm, message, NO_CONTEXT);
  }

  /** Signs a message: {@code psa_sign_message_with_context}. */
  public byte[] signMessage(PsaKey key, Algorithm algorithm, byte[] message, byte[] context)
      throws PsaException {
    SignOperation operation = signSetup(key, algorithm);
    operation.setContext(context);
    operation.update(message);
    return operation.finish();
  }

  /** Checks a message's signature: {@code psa_verify_message}. */
  public void verifyMessage(PsaKey key, Algorithm algorithm, byte[] message, byte[] signature)
      throws PsaException {
    verifyMessage(key, algorithm, message, NO_CONTEXT, signature);
  }

  /** Checks a message's signature: {@code psa_verify_message_with_context}. */
  public void verifyMessage(
      PsaKey key, Algorithm algorithm, byte[] message, byte[] context, byte[] signature)
      throws PsaException {
    VerifyOperation operation = verifySetup(key, algorithm);
    operation.setContext(context);
    operation.update(message);
    operation.finish(signature);
  }

  /**
   * Signs a hash that the caller computed: {@code psa_sign_hash}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the hash has the wrong length
   */
  public byte[] signHash(PsaKey key, Algorithm algorithm, byte[] hash) throws PsaException {
    return signHash(key, algorithm, hash, NO_CONTEXT);
  }

  /** Signs a hash that the caller computed: {@code psa_sign_hash_with_context}. */
  public byte[] signHash(PsaKey key, Algorithm algorithm, byte[] hash, byte[] context)
      throws PsaException {
    Primitive.Signer signer = signer(KeySlot.of(key), KeyUsage.SIGN_HASH, algorithm);
    SignatureRules.checkHash(key.attributes(), algorithm, hash);
    return Drivers.call(
        () -> signer.sign(hash.clone(), SignatureRules.checkContext(algorithm, context)));
  }

  /** Checks a hash's signature: {@code psa_verify_hash}. */
  public void verifyHash(PsaKey key, Algorithm algorithm, byte[] hash, byte[] signature)
      throws PsaException {
    verifyHash(key, algorithm, hash, NO_CONTEXT, signature);
  }

  /** Checks a hash's signature: {@code psa_verify_hash_with_context}. */
  public void verifyHash(
      PsaKey key, Algorithm algorithm, byte[] hash, byte[] context, byte[] signature)
      throws PsaException {
    Primitive.Verifier verifier = verifier(KeySlot.of(key), KeyUsage.VERIFY_HASH, algorithm);
    SignatureRules.checkHash(key.attributes(), algorithm, hash);
    if (!Drivers.call(
        () -> verifier.verify(hash, SignatureRules.checkContext(algorithm, context), signature))) {
      throw Checks.mismatch("signature");
    }
  }

  /**
   * Starts signing a message in several parts: {@code psa_sign_setup}. Unlike in C, a scheme
   * without a separate hash, such as pure EdDSA, works too; it holds the whole message in memory.
   */
  public SignOperation signSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      return new SignOperation(slot, algorithm, remote.signature(KeyUsage.SIGN_MESSAGE, algorithm));
    }
    Primitive.Signer signer = signer(slot, KeyUsage.SIGN_MESSAGE, algorithm);
    return new SignOperation(slot, algorithm, input(algorithm), signer);
  }

  /** Starts checking a message's signature in several parts: {@code psa_verify_setup}. */
  public VerifyOperation verifySetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      return new VerifyOperation(
          slot, algorithm, remote.signature(KeyUsage.VERIFY_MESSAGE, algorithm));
    }
    Primitive.Verifier verifier = verifier(slot, KeyUsage.VERIFY_MESSAGE, algorithm);
    return new VerifyOperation(slot, algorithm, input(algorithm), verifier);
  }

  private Primitive.Absorber input(Algorithm algorithm) throws PsaException {
    return algorithm.hash().equals(Algorithm.NONE) ? new Buffer() : hashes.start(algorithm.hash());
  }

  Primitive.Signer signer(KeySlot key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    return key.use(
        drivers,
        Primitive.Signer.class,
        usage,
        algorithm,
        (k, a) -> SignatureRules.fit(k, usage, a));
  }

  Primitive.Verifier verifier(KeySlot key, KeyUsage usage, Algorithm algorithm)
      throws PsaException {
    Primitive.Verifier verifier =
        key.use(
            drivers,
            Primitive.Verifier.class,
            usage,
            algorithm,
            (k, a) -> SignatureRules.fit(k, usage, a));
    int length = SignatureRules.length(key.attributes());
    return (input, context, signature) ->
        (length == SignatureRules.VARIABLE || signature.length == length)
            && verifier.verify(input, context, signature);
  }
}
