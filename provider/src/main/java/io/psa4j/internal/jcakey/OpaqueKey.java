package io.psa4j.internal.jcakey;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.StandardEncodings;
import io.psa4j.internal.key.KeyHandle;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.text.Text;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.math.BigInteger;
import java.security.Key;
import java.security.PrivateKey;
import java.security.interfaces.ECKey;
import java.security.interfaces.EdECPrivateKey;
import java.security.interfaces.RSAKey;
import java.security.interfaces.XECPrivateKey;
import java.security.spec.AlgorithmParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.NamedParameterSpec;
import java.util.Optional;
import javax.crypto.SecretKey;
import javax.crypto.interfaces.DHKey;
import javax.crypto.spec.DHParameterSpec;
import javax.security.auth.Destroyable;
import org.jspecify.annotations.Nullable;

/**
 * A PSA key as a JCA key. It has an encoding only if its policy permits export, or if it came from
 * a reference, which is then its encoding.
 *
 * <p>Each subclass implements the interfaces from which JSSE and keytool learn a key's size and
 * curve, and none that promises its private value: the JDK's providers would take such a key and
 * then fail on it.
 */
@SuppressWarnings("serial") // It refuses to be serialized.
abstract class OpaqueKey implements Key, KeyHandle, Destroyable {
  final KeySlot slot;
  private final String algorithm;
  private volatile boolean givenUp;

  /** The encoding of a key that came from a reference. It is set before the key is handed out. */
  volatile byte @Nullable [] reference;

  OpaqueKey(KeySlot slot, String algorithm) {
    this.slot = slot;
    this.algorithm = algorithm;
  }

  @Override
  public final KeySlot slot() throws PsaException {
    if (givenUp) {
      throw new PsaException(
          Status.INVALID_HANDLE,
          "This key object has been destroyed. If the key is in a store, get it from there again.");
    }
    return slot;
  }

  @Override
  public final KeyAttributes attributes() {
    return slot.attributes();
  }

  @Override
  public final String getAlgorithm() {
    return algorithm;
  }

  @Override
  public final @Nullable String getFormat() {
    if (reference == null && !attributes().usage().contains(KeyUsage.EXPORT)) {
      return null;
    }
    return this instanceof PrivateKey ? "PKCS#8" : "RAW";
  }

  @Override
  public final byte @Nullable [] getEncoded() {
    byte[] pointer = reference;
    if (pointer != null) {
      return pointer.clone();
    }
    if (getFormat() == null) {
      return null;
    }
    try (KeyData key = slot().exportOnRecord()) {
      return this instanceof PrivateKey
          ? StandardEncodings.encode(key, algorithm.equals(JcaKeys.PSS))
          : key.bytes().clone();
    } catch (PsaException e) {
      throw new IllegalStateException(e.getMessage(), e);
    }
  }

  /**
   * Destroys a volatile key. A stored key only leaves memory: libraries call this to tidy up, and
   * that must not cost anyone their only copy.
   */
  @Override
  public final void destroy() {
    givenUp = true;
    slot.purge();
    if (attributes().lifetime().isVolatile() && isAlive()) {
      try {
        slot.destroy();
      } catch (PsaException e) {
        // Another thread destroyed it first.
      }
    }
  }

  @Override
  public final boolean isDestroyed() {
    return givenUp || !isAlive();
  }

  private boolean isAlive() {
    try {
      slot.checkAlive();
      return true;
    } catch (PsaException e) {
      return e.status() != Status.INVALID_HANDLE;
    }
  }

  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof OpaqueKey key && slot.equals(key.slot);
  }

  @Override
  public final int hashCode() {
    return slot.hashCode();
  }

  @Override
  public final String toString() {
    return "PSA " + Text.printable(algorithm) + " key (" + attributes() + ")";
  }

  private void writeObject(ObjectOutputStream out) throws NotSerializableException {
    throw new NotSerializableException(
        "A PSA key cannot be serialized. Keep it in a PSA KeyStore.");
  }

  private void readObject(ObjectInputStream in) throws NotSerializableException {
    throw new NotSerializableException("A PSA key cannot be deserialized.");
  }

  /**
   * From JDK 22 on, {@code PrivateKey} inherits a default {@code getParams}. Declaring it here
   * makes a compiler for JDK 17 emit the bridge methods that override it.
   */
  interface HasParameters {
    @Nullable AlgorithmParameterSpec getParams();
  }

  static final class Secret extends OpaqueKey implements SecretKey {
    Secret(KeySlot slot, String algorithm) {
      super(slot, algorithm);
    }
  }

  static final class Rsa extends OpaqueKey implements PrivateKey, RSAKey, HasParameters {
    private final BigInteger modulus;

    Rsa(KeySlot slot, String algorithm, BigInteger modulus) {
      super(slot, algorithm);
      this.modulus = modulus;
    }

    @Override
    public BigInteger getModulus() {
      return modulus;
    }

    @Override
    public @Nullable AlgorithmParameterSpec getParams() {
      return null;
    }
  }

  static final class Ec extends OpaqueKey implements PrivateKey, ECKey, HasParameters {
    private final ECParameterSpec parameters;

    Ec(KeySlot slot, String algorithm, ECParameterSpec parameters) {
      super(slot, algorithm);
      this.parameters = parameters;
    }

    @Override
    public ECParameterSpec getParams() {
      return parameters;
    }
  }

  static final class Dh extends OpaqueKey implements PrivateKey, DHKey, HasParameters {
    private final DHParameterSpec parameters;

    Dh(KeySlot slot, String algorithm, DHParameterSpec parameters) {
      super(slot, algorithm);
      this.parameters = parameters;
    }

    @Override
    public DHParameterSpec getParams() {
      return parameters;
    }
  }

  /** ML-DSA, ML-KEM and SLH-DSA. */
  static final class Named extends OpaqueKey implements PrivateKey, HasParameters {
    private final NamedParameterSpec parameters;

    Named(KeySlot slot, String algorithm, NamedParameterSpec parameters) {
      super(slot, algorithm);
      this.parameters = parameters;
    }

    @Override
    public AlgorithmParameterSpec getParams() {
      return parameters;
    }
  }

  static final class Edwards extends OpaqueKey implements EdECPrivateKey, HasParameters {
    private final NamedParameterSpec parameters;

    Edwards(KeySlot slot, String algorithm, NamedParameterSpec parameters) {
      super(slot, algorithm);
      this.parameters = parameters;
    }

    @Override
    public NamedParameterSpec getParams() {
      return parameters;
    }

    @Override
    public Optional<byte[]> getBytes() {
      return Optional.empty();
    }
  }

  static final class Montgomery extends OpaqueKey implements XECPrivateKey, HasParameters {
    private final NamedParameterSpec parameters;

    Montgomery(KeySlot slot, String algorithm, NamedParameterSpec parameters) {
      super(slot, algorithm);
      this.parameters = parameters;
    }

    @Override
    public AlgorithmParameterSpec getParams() {
      return parameters;
    }

    @Override
    public Optional<byte[]> getScalar() {
      return Optional.empty();
    }
  }
}
