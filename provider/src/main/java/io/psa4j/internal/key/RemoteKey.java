package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.driver.SlicedPrimitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A key of a {@link RemoteKeyring}. Each method stands for the public call of the same name, which
 * the keeper makes, and fails as that does. A key that results stays with the keeper, even a
 * volatile one.
 */
public abstract non-sealed class RemoteKey extends KeySlot {
  /**
   * What a caller may have as a primitive: it gives no more than the public call for that usage.
   */
  private static final Set<Class<?>> PRIMITIVES =
      Set.of(
          Primitive.Cipher.class,
          Primitive.Aead.class,
          Primitive.BulkAead.class,
          Primitive.Wrap.class,
          Primitive.Signer.class,
          Primitive.Verifier.class,
          Primitive.Encryptor.class,
          Primitive.Decryptor.class,
          Primitive.Agreement.class);

  /** A MAC or a signature in progress. The keeper sees the message, and compares a MAC itself. */
  public interface Message extends Primitive.Absorber {
    byte[] sign(byte[] context) throws PsaException;

    /** Fails with {@code INVALID_SIGNATURE} if the signature is not the message's. */
    void verify(byte[] context, byte[] signature) throws PsaException;

    /** Nothing of the message is left here. */
    @Override
    default byte[] finish() {
      return new byte[0];
    }
  }

  /** One party's side of a PAKE, with the roles and steps of the public {@code PakeOperation}. */
  public interface Exchange extends AutoCloseable {
    void introduce(Enum<?> role, byte[] user, byte[] peer, byte @Nullable [] context)
        throws PsaException;

    byte[] output(Enum<?> step) throws PsaException;

    void input(Enum<?> step, byte[] bytes) throws PsaException;

    KeySlot sharedKey(KeyAttributes attributes) throws PsaException;

    @Override
    void close();
  }

  /** A new shared secret, and what to send. */
  @SuppressWarnings("ArrayRecordComponent") // Nothing compares two.
  public record Encapsulated(KeySlot key, byte[] ciphertext) {}

  protected RemoteKey() {}

  public abstract RemoteKeyring keyring();

  public abstract void checkUsage(Algorithm algorithm, KeyUsage usage) throws PsaException;

  public abstract Message mac(KeyUsage usage, Algorithm algorithm) throws PsaException;

  public abstract Message signature(KeyUsage usage, Algorithm algorithm) throws PsaException;

  public abstract KeySlot copyKey(KeyAttributes attributes) throws PsaException;

  public abstract KeySlot unwrap(Algorithm algorithm, byte[] wrapped, KeyAttributes attributes)
      throws PsaException;

  public abstract KeySlot agree(Algorithm algorithm, byte[] peer, KeyAttributes attributes)
      throws PsaException;

  public abstract Encapsulated encapsulate(Algorithm algorithm, KeyAttributes attributes)
      throws PsaException;

  public abstract KeySlot decapsulate(
      Algorithm algorithm, byte[] ciphertext, KeyAttributes attributes) throws PsaException;

  public abstract Exchange pake(Algorithm algorithm, EccFamily family, int bits, boolean confirmed)
      throws PsaException;

  /**
   * Returns a primitive whose calls go to the keeper. A signer or verifier is for a hash, a wrap
   * only wraps, and an agreement has no derivation.
   */
  protected abstract <P extends Primitive> P primitive(
      Class<P> primitive, KeyUsage usage, Algorithm algorithm) throws PsaException;

  /** Work in slices is one slice, since the keeper does it. */
  @Override
  public final <P extends Primitive> P use(
      Drivers drivers, Class<P> primitive, KeyUsage usage, Algorithm algorithm, Fit fit)
      throws PsaException {
    checkAlive();
    if (PRIMITIVES.contains(primitive)) {
      return primitive(primitive, usage, algorithm);
    }
    Primitive sliced = inOneSlice(primitive, usage, algorithm);
    fit.check(attributes(), algorithm);
    return primitive.cast(sliced);
  }

  private Primitive inOneSlice(Class<?> sliced, KeyUsage usage, Algorithm algorithm)
      throws PsaException {
    byte[] noContext = {};
    if (sliced == SlicedPrimitive.Signer.class) {
      Primitive.Signer signer = primitive(Primitive.Signer.class, usage, algorithm);
      return (SlicedPrimitive.Signer)
          (plan, hash) -> plan.then(() -> signer.sign(hash.get(), noContext));
    }
    if (sliced == SlicedPrimitive.Verifier.class) {
      Primitive.Verifier verifier = primitive(Primitive.Verifier.class, usage, algorithm);
      return (SlicedPrimitive.Verifier)
          (plan, hash, signature) ->
              plan.then(() -> verifier.verify(hash.get(), noContext, signature));
    }
    if (sliced == SlicedPrimitive.Agreement.class) {
      Primitive.Agreement agreement = primitive(Primitive.Agreement.class, usage, algorithm);
      return (SlicedPrimitive.Agreement) (plan, peer) -> plan.then(() -> agreement.agree(peer));
    }
    throw new IllegalStateException(
        sliced.getSimpleName() + " would hand out what only the keeper may see.");
  }

  @Override
  public final SlicedPrimitive.PublicHalf slicedPublicHalf(Drivers drivers) throws PsaException {
    byte[] point = publicHalf(drivers).bytes();
    return plan -> plan.then(point::clone);
  }

  /** The bytes come to this process, so this is an export too. */
  @Override
  public final KeyData copy(KeyAttributes target, @Nullable Keyring destination)
      throws PsaException {
    checkUsage(Algorithm.NONE, KeyUsage.COPY);
    return new KeyData(Policy.narrow(attributes(), target), export().bytes());
  }
}
