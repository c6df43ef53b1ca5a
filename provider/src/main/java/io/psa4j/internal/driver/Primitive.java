package io.psa4j.internal.driver;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;

/**
 * An algorithm with a key made ready for it. A primitive is thread-safe and is kept for as long as
 * the key; the engines that it starts serve one operation on one thread.
 */
public interface Primitive {
  /** A hash function. */
  interface Hash extends Primitive {
    HashEngine start() throws GeneralSecurityException;
  }

  /** A MAC of full length. */
  interface Mac extends Primitive {
    Absorber start() throws GeneralSecurityException;
  }

  /** Authenticated encryption. The tag follows the ciphertext. */
  interface Aead extends Primitive {
    /** For decryption, the core passes the whole ciphertext to {@link Transform#finish}. */
    Transform start(boolean encrypt, byte[] nonce) throws GeneralSecurityException;
  }

  /** Signs a hash, or the message itself in a scheme that has no separate hash. */
  interface Signer extends Primitive {
    byte[] sign(byte[] input) throws GeneralSecurityException;
  }

  /** Verifies what a {@link Signer} signed. The signature has the right length. */
  interface Verifier extends Primitive {
    boolean verify(byte[] input, byte[] signature) throws GeneralSecurityException;
  }

  /** A key agreement. The peer's key is valid and in PSA's format. */
  interface Agreement extends Primitive {
    /** Throws {@link java.security.InvalidKeyException} for a peer's point of low order. */
    byte[] agree(byte[] peer) throws GeneralSecurityException;
  }

  /** Generates keys of one type and size, in PSA's format. */
  interface Generator extends Primitive {
    byte[] generate(SecureRandom random, BigInteger rsaExponent) throws GeneralSecurityException;
  }

  /** The public half of a key pair, in PSA's format. */
  interface PublicHalf extends Primitive {
    byte[] publicKey();
  }

  /** Takes input in pieces and gives one result. */
  interface Absorber {
    void update(byte[] input, int offset, int length);

    byte[] finish();
  }

  /** A hash in progress. */
  interface HashEngine extends Absorber {
    HashEngine copy();
  }

  /** A cipher in progress. */
  interface Transform {
    void authenticate(byte[] input, int offset, int length);

    byte[] update(byte[] input, int offset, int length) throws GeneralSecurityException;

    /** Throws {@link javax.crypto.AEADBadTagException} if a tag does not match. */
    byte[] finish(byte[] input, int offset, int length) throws GeneralSecurityException;
  }
}
