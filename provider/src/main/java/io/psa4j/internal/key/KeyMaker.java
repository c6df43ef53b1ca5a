package io.psa4j.internal.key;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.KeyFormat;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/** Creates keys: it checks their attributes and data, and puts each where its lifetime says. */
public final class KeyMaker {
  public static final BigInteger DEFAULT_EXPONENT = BigInteger.valueOf(65537);

  private final Drivers drivers;
  private final @Nullable Keyring keyring;

  /** Without a keyring, it makes volatile keys only. */
  public KeyMaker(Drivers drivers, @Nullable Keyring keyring) {
    this.drivers = drivers;
    this.keyring = keyring;
  }

  public Drivers drivers() {
    return drivers;
  }

  public Keyring keyring() throws PsaException {
    if (keyring == null) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "A persistent key needs a store. Use PsaCrypto.of(store), or put a volatile key that"
              + " permits COPY in a KeyStore.");
    }
    return keyring;
  }

  /** Finds a persistent key. */
  public KeySlot key(int id) throws PsaException {
    if (keyring == null) {
      throw new PsaException(
          Status.INVALID_HANDLE,
          "No key has id 0x"
              + Integer.toHexString(id)
              + ", because this instance has no store. Use PsaCrypto.of(store).");
    }
    return keyring.key(id);
  }

  public KeySlot importKey(KeyAttributes attributes, byte[] data) throws PsaException {
    try (KeyData key = parse(attributes, data)) {
      return place(key, AuditEvent.Type.KEY_CREATED);
    }
  }

  /** Checks attributes and data for an import, and returns the key that they make. */
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    checkLifetime(attributes);
    KeyData key = Drivers.call(() -> KeyFormat.of(attributes.type()).parse(attributes, data));
    if (attributes.bits() != 0 && attributes.bits() != key.attributes().bits()) {
      key.close();
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The attributes say "
              + attributes.bits()
              + " bits, but the key has "
              + key.attributes().bits()
              + ". Leave the size out.");
    }
    return key;
  }

  /** Like {@link #importKey}, for bytes that psa4j itself has just produced. */
  public KeySlot importAndWipe(KeyAttributes attributes, byte[] data) throws PsaException {
    try {
      return importKey(attributes, data);
    } finally {
      Secrets.wipe(data);
    }
  }

  /** Like {@link #importAndWipe}, for a key pair whose public key is known already. */
  public KeySlot importPair(KeyAttributes attributes, byte[] privateKey, byte[] publicKey)
      throws PsaException {
    KeySlot key = importAndWipe(attributes, privateKey);
    if (key instanceof LocalKey local) {
      local.rememberPublicKey(publicKey);
    }
    return key;
  }

  /** Refuses attributes from which no key can be generated. */
  public void checkGenerable(KeyAttributes attributes) throws PsaException {
    checkDerivable(attributes);
    if (attributes.type().equals(KeyType.RSA_KEY_PAIR)
        && attributes.bits() < RsaFormat.MIN_GENERATED_BITS) {
      throw new PsaException(
          Status.NOT_SUPPORTED, "So small an RSA key is not generated. Use 2048 bits or more.");
    }
  }

  /** Refuses attributes from which no key can be made out of a stream. */
  public void checkDerivable(KeyAttributes attributes) throws PsaException {
    checkLifetime(attributes);
    if (!attributes.lifetime().isVolatile()) {
      keyring();
    }
    if (attributes.type().isPublicKey() || attributes.bits() <= 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "To generate or derive a key, state its size and a type that is not a public key alone.");
    }
    KeyFormat.of(attributes.type()).checkSize(attributes.type(), attributes.bits());
  }

  public KeySlot generate(KeyAttributes attributes, SecureRandom random, BigInteger rsaExponent)
      throws PsaException {
    checkGenerable(attributes);
    RsaFormat.checkExponent(rsaExponent);
    if (isRemote(attributes)) {
      return ((RemoteKeyring) keyring()).generate(attributes, rsaExponent);
    }
    if (!attributes.type().isAsymmetric()) {
      return derive(attributes, KeyFormat.Source.of(random));
    }
    Primitive.Generator generator =
        drivers.prepare(
            Primitive.Generator.class, Algorithm.NONE, new KeyData(attributes, new byte[0]));
    return create(attributes, Drivers.call(() -> generator.generate(random, rsaExponent)));
  }

  /** Makes a key with checked attributes out of a stream. */
  public KeySlot derive(KeyAttributes attributes, KeyFormat.Source source) throws PsaException {
    return create(attributes, KeyFormat.of(attributes.type()).draw(attributes, source));
  }

  private KeySlot create(KeyAttributes attributes, byte[] bytes) throws PsaException {
    try (KeyData key = new KeyData(attributes, bytes)) {
      return place(key, AuditEvent.Type.KEY_CREATED);
    }
  }

  /** Returns whether another process would keep a key with these attributes. */
  public boolean isRemote(KeyAttributes attributes) {
    return !attributes.lifetime().isVolatile() && keyring instanceof RemoteKeyring;
  }

  /** Refuses to make a key from a remote one if it would have to leave that one's keeper. */
  public void checkStaysWith(RemoteKeyring keeper, KeyAttributes attributes) throws PsaException {
    if (!attributes.lifetime().isVolatile() && !keeper.equals(keyring())) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "A key that is made from one that another process keeps stays there. Use that store's"
              + " PsaCrypto, or make the key volatile.");
    }
  }

  public KeySlot copy(KeySlot source, KeyAttributes attributes) throws PsaException {
    checkLifetime(attributes);
    if (source instanceof RemoteKey remote
        && (attributes.lifetime().isVolatile() || remote.keyring().equals(keyring()))) {
      return remote.copyKey(attributes);
    }
    try (KeyData key =
        source.copy(attributes, attributes.lifetime().isVolatile() ? null : keyring())) {
      return place(key, AuditEvent.Type.KEY_COPIED);
    }
  }

  private KeySlot place(KeyData key, AuditEvent.Type origin) throws PsaException {
    return key.attributes().lifetime().isVolatile()
        ? new VolatileKey(key)
        : keyring().create(key, origin);
  }

  private void checkLifetime(KeyAttributes attributes) throws PsaException {
    int location = attributes.lifetime().location();
    if (location != 0 && !drivers.serves(location)) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "No driver keeps keys at location " + location + ". Use location 0.");
    }
    checkId(attributes);
  }

  public static void checkId(KeyAttributes attributes) throws PsaException {
    if (!attributes.lifetime().isVolatile()
        && (attributes.id() < 1 || attributes.id() > KeyAttributes.MAX_USER_ID)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A persistent key needs an id from 1 to 0x3fffffff, not 0x"
              + Integer.toHexString(attributes.id())
              + ".");
    }
  }
}
