package io.psa4j.engine;

import io.psa4j.PsaException;
import io.psa4j.crypto.PakeStep;
import io.psa4j.keys.KeyAttributes;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Key;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.Provider;
import java.security.spec.AlgorithmParameterSpec;
import javax.crypto.SecretKey;

/**
 * One party's side of a password-authenticated key exchange: {@code J-PAKE}, {@code SPAKE2+},
 * {@code SPAKE2+-CMAC} or {@code SPAKE2+-Matter}.
 *
 * <pre>{@code
 * try (Pake pake = Pake.getInstance("SPAKE2+-Matter")) {
 *   pake.init(key, PakeParameterSpec.of(PakeRole.CLIENT).withContext(context));
 *   send(pake.output(PakeStep.KEY_SHARE));
 *   pake.input(PakeStep.KEY_SHARE, receive());
 *   pake.input(PakeStep.CONFIRM, receive());
 *   send(pake.output(PakeStep.CONFIRM));
 *   SecretKey shared = pake.generateSecret(attributes);
 * }
 * }</pre>
 *
 * <p>The order of the steps and the failures are those of {@link io.psa4j.crypto.PakeOperation}.
 * Any failure ends the exchange, and {@link #init} begins a new one. J-PAKE with the role CLIENT or
 * SERVER is Thread's, and has two rounds in place of the steps, as {@link
 * io.psa4j.crypto.ThreadJpake} describes. Each call has a form that runs in slices, which must end
 * before the next call.
 */
public abstract class Pake extends Engine implements AutoCloseable {
  private static final Type<Pake> TYPE = new Type<>("PAKE", Pake.class);

  /** For providers. */
  protected Pake() {}

  /** Returns an engine of the first installed provider that has the algorithm. */
  public static Pake getInstance(String algorithm) throws NoSuchAlgorithmException {
    return TYPE.get(algorithm);
  }

  /** Returns an engine of the installed provider with that name. */
  public static Pake getInstance(String algorithm, String provider)
      throws NoSuchAlgorithmException, NoSuchProviderException {
    return TYPE.get(algorithm, provider);
  }

  /** Returns an engine of a provider, which need not be installed. */
  public static Pake getInstance(String algorithm, Provider provider)
      throws NoSuchAlgorithmException {
    return TYPE.get(algorithm, provider);
  }

  /**
   * Begins an exchange.
   *
   * @param key an opaque key, or a plain {@link SecretKey}. For J-PAKE its bytes are the password;
   *     for SPAKE2+ they are w0 and w1, or for the server w0 and L
   * @param parameters a {@link PakeParameterSpec}
   */
  public abstract void init(Key key, AlgorithmParameterSpec parameters)
      throws InvalidKeyException, InvalidAlgorithmParameterException;

  /** Returns what to send. */
  public final byte[] output(PakeStep step) throws PsaException {
    return startOutput(step).finish();
  }

  /** Takes what was received. */
  public final void input(PakeStep step, byte[] bytes) throws PsaException {
    startInput(step, bytes).finish();
  }

  /** Returns this party's next message in Thread's J-PAKE. */
  public final byte[] writeRound() throws PsaException {
    return startWriteRound().finish();
  }

  /** Takes the peer's next message in Thread's J-PAKE. */
  public final void readRound(byte[] message) throws PsaException {
    startReadRound(message).finish();
  }

  /**
   * Returns the shared secret as an opaque, volatile key under the given policy, and ends the
   * exchange. A secret that is not confirmed can only feed a derivation.
   */
  public final SecretKey generateSecret(KeyAttributes attributes) throws PsaException {
    return startGenerateSecret(attributes).finish();
  }

  /** Does as {@link #output}, in slices. */
  public abstract Interruptible<byte[]> startOutput(PakeStep step) throws PsaException;

  /** Does as {@link #input}, in slices. The result is always true. */
  public abstract Interruptible<Boolean> startInput(PakeStep step, byte[] bytes)
      throws PsaException;

  /** Does as {@link #writeRound}, in slices. */
  public abstract Interruptible<byte[]> startWriteRound() throws PsaException;

  /** Does as {@link #readRound}, in slices. The result is always true. */
  public abstract Interruptible<Boolean> startReadRound(byte[] message) throws PsaException;

  /** Does as {@link #generateSecret}, in slices. */
  public abstract Interruptible<SecretKey> startGenerateSecret(KeyAttributes attributes)
      throws PsaException;

  /** Ends the exchange, if there is one, and wipes its state. */
  @Override
  public abstract void close();
}
