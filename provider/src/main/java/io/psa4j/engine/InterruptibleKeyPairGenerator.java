package io.psa4j.engine;

import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.KeyPair;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.spec.AlgorithmParameterSpec;

/**
 * Makes {@code EC} key pairs in slices. Its defaults and its keys are those of the provider's
 * {@link java.security.KeyPairGenerator}: plain ones, or opaque ones when it is given {@link
 * io.psa4j.provider.spec.PsaAttributes}.
 */
public abstract class InterruptibleKeyPairGenerator extends Engine {
  private static final Type<InterruptibleKeyPairGenerator> TYPE =
      new Type<>("InterruptibleKeyPairGenerator", InterruptibleKeyPairGenerator.class);

  /** For providers. */
  protected InterruptibleKeyPairGenerator() {}

  /** Returns an engine of the first installed provider that has the algorithm. */
  public static InterruptibleKeyPairGenerator getInstance(String algorithm)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm);
  }

  /** Returns an engine of the installed provider with that name. */
  public static InterruptibleKeyPairGenerator getInstance(String algorithm, String provider)
      throws NoSuchAlgorithmException, NoSuchProviderException {
    return TYPE.get(algorithm, provider);
  }

  /** Returns an engine of a provider, which need not be installed. */
  public static InterruptibleKeyPairGenerator getInstance(String algorithm, Provider provider)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm, provider);
  }

  /**
   * Chooses the NIST curve of this size.
   *
   * @throws java.security.InvalidParameterException if there is none
   */
  public abstract void initialize(int bits);

  /** Chooses a curve, or a curve and a policy. */
  public abstract void initialize(AlgorithmParameterSpec parameters)
      throws InvalidAlgorithmParameterException;

  /** Starts making a key pair. */
  public abstract Interruptible<KeyPair> generateKeyPair();

  /** Starts computing the public key that belongs to a private one. */
  public abstract Interruptible<PublicKey> exportPublicKey(PrivateKey key)
      throws InvalidKeyException;
}
