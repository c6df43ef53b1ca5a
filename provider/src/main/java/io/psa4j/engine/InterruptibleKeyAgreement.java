package io.psa4j.engine;

import io.psa4j.keys.KeyAttributes;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import javax.crypto.SecretKey;

/** {@code ECDH} in slices. One engine can have agreements with many peers under way. */
public abstract class InterruptibleKeyAgreement extends Engine {
  private static final Type<InterruptibleKeyAgreement> TYPE =
      new Type<>("InterruptibleKeyAgreement", InterruptibleKeyAgreement.class);

  /** For providers. */
  protected InterruptibleKeyAgreement() {}

  /** Returns an engine of the first installed provider that has the algorithm. */
  public static InterruptibleKeyAgreement getInstance(String algorithm)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm);
  }

  /** Returns an engine of the installed provider with that name. */
  public static InterruptibleKeyAgreement getInstance(String algorithm, String provider)
      throws NoSuchAlgorithmException, NoSuchProviderException {
    return TYPE.get(algorithm, provider);
  }

  /** Returns an engine of a provider, which need not be installed. */
  public static InterruptibleKeyAgreement getInstance(String algorithm, Provider provider)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm, provider);
  }

  /** Takes this party's private key, and checks its policy. */
  public abstract void init(PrivateKey key) throws InvalidKeyException;

  /**
   * Starts computing the secret that is shared with a peer.
   *
   * @throws IllegalStateException before {@link #init}
   */
  public abstract Interruptible<byte[]> generateSecret(PublicKey peer) throws InvalidKeyException;

  /** Does the same, but the secret becomes an opaque, volatile key under the given policy. */
  public abstract Interruptible<SecretKey> generateSecret(PublicKey peer, KeyAttributes attributes)
      throws InvalidKeyException, InvalidAlgorithmParameterException;
}
