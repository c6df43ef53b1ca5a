package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Keyring;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;

/**
 * The PSA Crypto API: key management here, and each family of operations behind the method of its
 * name. Thread-safe.
 *
 * <pre>{@code
 * PsaCrypto crypto = PsaCrypto.of(store);
 * PsaKey key = crypto.generateKey(attributes);
 * byte[] signature = crypto.signature().signMessage(key, algorithm, message);
 * }</pre>
 *
 * <p>Instances share no state. A key from one works with any other.
 */
public final class PsaCrypto {
  private final KeyMaker keys;
  private final Hashes hashes;
  private final Macs macs;
  private final Aeads aeads;
  private final Signatures signatures;
  private final KeyAgreements agreements;
  private final Ciphers ciphers;
  private final Interruptibles interruptibles;

  PsaCrypto(KeyMaker keys) {
    this.keys = keys;
    this.hashes = new Hashes(keys.drivers());
    this.macs = new Macs(keys.drivers());
    this.aeads = new Aeads(keys.drivers());
    this.signatures = new Signatures(keys.drivers(), hashes);
    this.agreements = new KeyAgreements(keys);
    this.ciphers = new Ciphers(keys.drivers());
    this.interruptibles = new Interruptibles(keys, hashes);
  }

  /** Returns an instance without a store, for volatile keys: {@code psa_crypto_init}. */
  public static PsaCrypto create() {
    return new PsaCrypto(new KeyMaker(DriverSets.ofIfValid(Settings::defaults), null));
  }

  /** Like {@link #create()}, with the drivers that the given settings choose. */
  public static PsaCrypto create(Settings settings) {
    return new PsaCrypto(new KeyMaker(DriverSets.of(settings), null));
  }

  /** Returns an instance whose persistent keys are those of the store's client. */
  public static PsaCrypto of(PsaStore store) {
    Keyring keyring = StoredKeyring.of(store);
    return new PsaCrypto(
        new KeyMaker(DriverSets.of(StoreAccess.wiring(store).settings()), keyring));
  }

  /**
   * Returns the persistent key with an id.
   *
   * @throws PsaException {@code INVALID_HANDLE} if there is none
   */
  public PsaKey key(int id) throws PsaException {
    return keys.key(id);
  }

  /**
   * Creates a key from bytes in the specification's format: {@code psa_import_key}. A persistent
   * key is durable when this returns.
   *
   * @throws PsaException {@code ALREADY_EXISTS} if the id is taken; {@code INVALID_ARGUMENT} if the
   *     data is not a key of that type and size
   */
  public PsaKey importKey(KeyAttributes attributes, byte[] data) throws PsaException {
    return keys.importKey(attributes, data);
  }

  /**
   * Generates a key: {@code psa_generate_key}. A persistent key is durable when this returns.
   *
   * @throws PsaException {@code ALREADY_EXISTS} if the id is taken
   */
  public PsaKey generateKey(KeyAttributes attributes) throws PsaException {
    return keys.generate(attributes, Secrets.random(), KeyMaker.DEFAULT_EXPONENT);
  }

  /**
   * Generates an RSA key pair with another public exponent than 65537: {@code
   * psa_generate_key_custom}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for another type, or an exponent that is even or
   *     1
   */
  public PsaKey generateKey(KeyAttributes attributes, BigInteger publicExponent)
      throws PsaException {
    if (!attributes.type().equals(KeyType.RSA_KEY_PAIR)) {
      throw Checks.invalid("Only an RSA key pair has a public exponent. Leave it out.");
    }
    return keys.generate(attributes, Secrets.random(), publicExponent);
  }

  /**
   * Copies a key that permits {@code COPY}: {@code psa_copy_key}. The copy has the lifetime that
   * the attributes state, and permits only what both they and the source do.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} if the two have no algorithm in common
   */
  public PsaKey copyKey(PsaKey source, KeyAttributes attributes) throws PsaException {
    return keys.copy(KeySlot.of(source), attributes);
  }

  /** Returns the bytes of a key that permits {@code EXPORT}: {@code psa_export_key}. */
  public byte[] exportKey(PsaKey key) throws PsaException {
    return KeySlot.of(key).export().bytes();
  }

  /** Returns a public key, whatever the policy: {@code psa_export_public_key}. */
  public byte[] exportPublicKey(PsaKey key) throws PsaException {
    return KeySlot.of(key).publicHalf(keys.drivers()).bytes();
  }

  /** Returns the attributes of a key that still exists: {@code psa_get_key_attributes}. */
  public KeyAttributes keyAttributes(PsaKey key) throws PsaException {
    KeySlot.of(key).checkAlive();
    return key.attributes();
  }

  /**
   * Fails as the operation would, unless the key can be used so: {@code psa_check_key_usage}. The
   * usages EXPORT, COPY and CACHE go with {@link Algorithm#NONE}.
   */
  public void checkKeyUsage(PsaKey key, Algorithm algorithm, KeyUsage usage) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      remote.checkUsage(algorithm, usage);
    } else {
      new UsageCheck(this).check((LocalKey) slot, algorithm, usage);
    }
  }

  /** Drops the copies of a key that were kept to speed up its use: {@code psa_purge_key}. */
  public void purgeKey(PsaKey key) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    slot.checkAlive();
    slot.purge();
  }

  /**
   * Destroys a key, with every KeyStore entry that holds it: {@code psa_destroy_key}. Operations in
   * progress fail at their next step; in other processes, within a second.
   *
   * @throws PsaException {@code NOT_PERMITTED} for a read-only key
   */
  public void destroyKey(PsaKey key) throws PsaException {
    KeySlot.of(key).destroy();
  }

  /** Returns random bytes: {@code psa_generate_random}. */
  public byte[] generateRandom(int length) throws PsaException {
    Checks.notNegative(length);
    return Secrets.random(length);
  }

  /** Returns the {@code psa_hash_*} functions. */
  public Hashes hash() {
    return hashes;
  }

  /** Returns the {@code psa_mac_*} functions. */
  public Macs mac() {
    return macs;
  }

  /** Returns the {@code psa_aead_*} functions. */
  public Aeads aead() {
    return aeads;
  }

  /** Returns the {@code psa_sign_*} and {@code psa_verify_*} functions. */
  public Signatures signature() {
    return signatures;
  }

  /** Returns the {@code psa_xof_*} functions. */
  public Xofs xof() {
    return new Xofs(keys.drivers());
  }

  /** Returns the {@code psa_cipher_*} functions. */
  public Ciphers cipher() {
    return ciphers;
  }

  /** Returns the key wrapping functions. */
  public KeyWraps keyWrap() {
    return new KeyWraps(keys);
  }

  /** Returns the {@code psa_key_derivation_*} functions. */
  public KeyDerivations keyDerivation() {
    return new KeyDerivations(keys, agreements);
  }

  /** Returns the {@code psa_asymmetric_*} functions. */
  public AsymmetricEncryption asymmetric() {
    return new AsymmetricEncryption(keys.drivers());
  }

  /** Returns the key encapsulation functions. */
  public KeyEncapsulations encapsulation() {
    return new KeyEncapsulations(keys);
  }

  /** Returns the {@code psa_pake_*} functions. */
  public Pakes pake() {
    return new Pakes(this, keys);
  }

  /** Returns the {@code psa_*_iop_*} functions, and this instance's budget for them. */
  public Interruptibles interruptible() {
    return interruptibles;
  }

  /** Returns the key agreement functions. */
  public KeyAgreements keyAgreement() {
    return agreements;
  }
}
