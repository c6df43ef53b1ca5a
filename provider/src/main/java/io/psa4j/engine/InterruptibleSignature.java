package io.psa4j.engine;

import java.security.InvalidKeyException;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.SignatureException;

/**
 * ECDSA in slices, under the names and with the encodings of {@link java.security.Signature}.
 *
 * <pre>{@code
 * InterruptibleSignature signer = InterruptibleSignature.getInstance("SHA256withECDSA");
 * signer.setMaxOps(4);
 * signer.initSign(key);
 * signer.update(message);
 * Interruptible<byte[]> signing = signer.sign();
 * }</pre>
 *
 * <p>After {@link #sign} or {@link #verify} the engine is ready for another message with the same
 * key, while the work for earlier ones goes on.
 */
public abstract class InterruptibleSignature extends Engine {
  private static final Type<InterruptibleSignature> TYPE =
      new Type<>("InterruptibleSignature", InterruptibleSignature.class);

  /** For providers. */
  protected InterruptibleSignature() {}

  /** Returns an engine of the first installed provider that has the algorithm. */
  public static InterruptibleSignature getInstance(String algorithm)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm);
  }

  /** Returns an engine of the installed provider with that name. */
  public static InterruptibleSignature getInstance(String algorithm, String provider)
      throws NoSuchAlgorithmException, NoSuchProviderException {
    return TYPE.get(algorithm, provider);
  }

  /** Returns an engine of a provider, which need not be installed. */
  public static InterruptibleSignature getInstance(String algorithm, Provider provider)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm, provider);
  }

  /** Prepares for signing, and checks the key's policy. */
  public abstract void initSign(PrivateKey key) throws InvalidKeyException;

  /** Prepares for verifying. */
  public abstract void initVerify(PublicKey key) throws InvalidKeyException;

  /** Hashes a piece of the message, at once. */
  public final void update(byte[] piece) throws SignatureException {
    update(piece, 0, piece.length);
  }

  /** Hashes a piece of the message, at once. */
  public abstract void update(byte[] piece, int offset, int length) throws SignatureException;

  /** Starts signing the message. */
  public abstract Interruptible<byte[]> sign() throws SignatureException;

  /**
   * Starts checking the message's signature. The result is false for a wrong one.
   *
   * @throws SignatureException if the signature is not in this algorithm's encoding
   */
  public abstract Interruptible<Boolean> verify(byte[] signature) throws SignatureException;
}
