package io.psa4j.internal.driver;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigestSpi;
import java.security.SecureRandom;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An algorithm with a key made ready for it. A primitive is thread-safe and is kept for as long as
 * the key; the engines that it starts serve one operation on one thread. The core has checked every
 * length that it passes.
 */
public interface Primitive {
  /** Marks the primitives that are prepared from the public half of a key pair. */
  interface OnPublicKey extends Primitive {}

  /** A hash function. */
  interface Hash extends Primitive {
    HashEngine start() throws GeneralSecurityException;

    /** Returns a new engine in the JCA's own form, which can be cloned, if the driver has one. */
    default @Nullable MessageDigestSpi asJca() throws GeneralSecurityException {
      return null;
    }
  }

  /** A hash function whose state can be taken out and put back. */
  interface ResumableHash extends Primitive {
    /** Starts from a state in PSA's format, or from the beginning if it is null. */
    ResumableEngine start(byte @Nullable [] state);
  }

  /** An extendable-output function. */
  interface Xof extends Primitive {
    XofEngine start(byte[] context);
  }

  /** A MAC of full length. Its engine starts again when it has finished. */
  interface Mac extends Primitive {
    Absorber start() throws GeneralSecurityException;
  }

  /**
   * A cipher without padding, whose output is as long as its input. A block mode is given whole
   * blocks, but that XTS gets its last one to two blocks in {@link Transform#finish}.
   */
  interface Cipher extends Primitive {
    Transform start(boolean encrypt, byte[] iv) throws GeneralSecurityException;
  }

  /** Authenticated encryption. The tag follows the ciphertext. */
  interface Aead extends Primitive {
    /**
     * For decryption, the core passes the whole ciphertext to {@link Transform#finish}. The lengths
     * are negative where the caller has not stated them, which CCM does not allow.
     */
    Transform start(boolean encrypt, byte[] nonce, long associatedLength, long plaintextLength)
        throws GeneralSecurityException;

    /**
     * Does what {@link BulkAead#apply} does, for a message of any length. It is not asked of CCM.
     */
    default void apply(
        boolean encrypt,
        byte[] nonce,
        byte[] associated,
        byte[] input,
        int offset,
        int length,
        byte[] output,
        int outputOffset)
        throws GeneralSecurityException {
      Transform transform = start(encrypt, nonce, -1, -1);
      transform.authenticate(associated, 0, associated.length);
      byte[] result = transform.finish(input, offset, length);
      System.arraycopy(result, 0, output, outputOffset, result.length);
      Arrays.fill(result, (byte) 0);
    }
  }

  /**
   * GCM or ChaCha20-Poly1305 of a long message, with a nonce of 12 bytes and a tag of 16. It is
   * apart from {@link Aead} because a call into a native library pays only from some length on.
   */
  interface BulkAead extends Primitive {
    /** The output has room, and is another array than the input or starts at the same place. */
    void apply(
        boolean encrypt,
        byte[] nonce,
        byte[] associated,
        byte[] input,
        int offset,
        int length,
        byte[] output,
        int outputOffset)
        throws GeneralSecurityException;
  }

  /** Key wrapping. */
  interface Wrap extends Primitive {
    /** Unwrapping throws {@link javax.crypto.BadPaddingException} if the check fails. */
    byte[] apply(boolean wrap, byte[] input) throws GeneralSecurityException;
  }

  /** Signs a hash, or the message itself in a scheme that has no separate hash. */
  interface Signer extends Primitive {
    byte[] sign(byte[] input, byte[] context) throws GeneralSecurityException;
  }

  /** Verifies what a {@link Signer} signed. */
  interface Verifier extends OnPublicKey {
    boolean verify(byte[] input, byte[] context, byte[] signature) throws GeneralSecurityException;
  }

  /** Public-key encryption. */
  interface Encryptor extends OnPublicKey {
    byte[] encrypt(byte[] plaintext, byte[] label) throws GeneralSecurityException;
  }

  /** Public-key decryption. */
  interface Decryptor extends Primitive {
    /** Throws {@link javax.crypto.BadPaddingException}, without saying why. */
    byte[] decrypt(byte[] ciphertext, byte[] label) throws GeneralSecurityException;
  }

  /** A key agreement. The peer's key is valid and in PSA's format. */
  interface Agreement extends Primitive {
    /** Throws {@link java.security.InvalidKeyException} for a peer's point of low order. */
    byte[] agree(byte[] peer) throws GeneralSecurityException;
  }

  /** Makes a shared secret for the holder of a private key. */
  interface Encapsulator extends OnPublicKey {
    /** Returns the secret followed by its encapsulation. */
    byte[] encapsulate() throws GeneralSecurityException;
  }

  /** Recovers what an {@link Encapsulator} made. */
  interface Decapsulator extends Primitive {
    /** Throws {@link java.security.InvalidKeyException} for a point of low order. */
    byte[] decapsulate(byte[] encapsulation) throws GeneralSecurityException;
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

    /** Returns one that goes on by itself from the same state, or null if this cannot be copied. */
    default @Nullable Absorber copy() throws GeneralSecurityException {
      return null;
    }
  }

  /** A hash in progress. */
  interface HashEngine extends Absorber {
    @Override
    HashEngine copy() throws GeneralSecurityException;

    /** Returns whether {@link #finish} leaves it ready for a new message. */
    default boolean startsAgain() {
      return false;
    }
  }

  /** A hash in progress whose state can be read. */
  interface ResumableEngine extends HashEngine {
    /** Returns the state in PSA's format. */
    byte[] state();
  }

  /** An extendable-output function in progress. No input follows the first output. */
  interface XofEngine {
    void update(byte[] input, int offset, int length);

    byte[] output(int length);
  }

  /** A cipher in progress. */
  interface Transform {
    /** Takes associated data, which only AEAD has. */
    default void authenticate(byte[] input, int offset, int length) {
      throw new UnsupportedOperationException();
    }

    byte[] update(byte[] input, int offset, int length) throws GeneralSecurityException;

    /** Throws {@link javax.crypto.AEADBadTagException} if a tag does not match. */
    default byte[] finish(byte[] input, int offset, int length) throws GeneralSecurityException {
      return update(input, offset, length);
    }
  }
}
