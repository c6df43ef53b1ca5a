package io.psa4j.attestation;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.DriverSets;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.LocalKey;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.provider.PsaKeys;
import java.security.PublicKey;
import java.util.Arrays;

/**
 * A store's one attestation key. It belongs to the store itself, which no client id reaches, so
 * only an {@link Attester} can use it. It cannot be exported, copied, replaced or destroyed, except
 * with the store.
 */
public final class AttestationKey {
  private static final int ID = 1;

  final PsaStore store;
  final KeySlot slot;
  private final TokenAlgorithm algorithm;
  private final Bytes instanceId;

  private AttestationKey(PsaStore store, KeySlot slot) throws PsaException {
    this.store = store;
    this.slot = slot;
    this.algorithm =
        Arrays.stream(TokenAlgorithm.values())
            .filter(each -> each.cose().psa().equals(slot.attributes().algorithm()))
            .findFirst()
            .orElseThrow(
                () ->
                    new PsaException(
                        Status.NOT_SUPPORTED,
                        "The attestation key is for an algorithm that this psa4j does not know. Use"
                            + " a later one."));
    try (KeyData identity =
        algorithm.isMac()
            ? ((LocalKey) slot)
                .forDerivation(KeyUsage.SIGN_MESSAGE, algorithm.cose().psa(), (key, use) -> {})
            : slot.publicHalf(DriverSets.inJava())) {
      this.instanceId = VerificationKey.instanceIdOf(identity);
    }
  }

  /**
   * Returns the key of a store, for tokens that name the store's client.
   *
   * @throws PsaException {@code DOES_NOT_EXIST} if it has none
   */
  public static AttestationKey of(PsaStore store) throws PsaException {
    try {
      return new AttestationKey(store, keys(store).keyring().key(ID));
    } catch (PsaException e) {
      throw restated(
          e,
          Status.INVALID_HANDLE,
          Status.DOES_NOT_EXIST,
          "The store has no attestation key. Make one with 'psa attest init'.");
    }
  }

  /**
   * Generates a store's key.
   *
   * @throws PsaException {@code ALREADY_EXISTS} if it has one; {@code INVALID_ARGUMENT} for a MAC,
   *     whose secret no verifier could then have
   */
  public static AttestationKey generate(PsaStore store, TokenAlgorithm algorithm)
      throws PsaException {
    if (algorithm.isMac()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A generated secret could never reach a verifier. Make it yourself, and inject it.");
    }
    return create(
        store,
        keys -> keys.generate(attributes(algorithm), Secrets.random(), KeyMaker.DEFAULT_EXPONENT));
  }

  /**
   * Puts a key that was made elsewhere into a store.
   *
   * @param key a private scalar, big-endian and as long as the curve's order; or a MAC's secret of
   *     at least 32 bytes
   * @throws PsaException {@code ALREADY_EXISTS} if the store has a key
   */
  public static AttestationKey inject(PsaStore store, TokenAlgorithm algorithm, byte[] key)
      throws PsaException {
    if (algorithm.isMac()) {
      VerificationKey.checkSecret(key);
    }
    return create(store, keys -> keys.importKey(attributes(algorithm), key));
  }

  private interface Creation {
    KeySlot in(KeyMaker keys) throws PsaException;
  }

  private static AttestationKey create(PsaStore store, Creation creation) throws PsaException {
    try {
      return new AttestationKey(store, creation.in(keys(store)));
    } catch (PsaException e) {
      throw restated(
          e,
          Status.ALREADY_EXISTS,
          Status.ALREADY_EXISTS,
          "The store already has an attestation key, and keeps it for life. 'psa attest key' shows"
              + " it.");
    }
  }

  private static PsaException restated(
      PsaException e, Status expected, Status status, String message) {
    return e.status() == expected ? new PsaException(status, message, e) : e;
  }

  private static KeyMaker keys(PsaStore store) {
    return new KeyMaker(
        DriverSets.inJava(), new StoredKeyring(StoreAccess.engine(store), ObjectName.NO_OWNER));
  }

  private static KeyAttributes attributes(TokenAlgorithm algorithm) {
    return algorithm
        .cose()
        .key()
        .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.CACHE)
        .withAlgorithm(algorithm.cose().psa())
        .withId(ID);
  }

  /** Returns what it protects tokens with. */
  public TokenAlgorithm algorithm() {
    return algorithm;
  }

  /** Returns the instance id in its tokens, as {@link VerificationKey#instanceId} derives it. */
  public Bytes instanceId() {
    return instanceId;
  }

  /**
   * Returns what to give a verifier.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} for a MAC
   */
  public PublicKey publicKey() throws PsaException {
    if (algorithm.isMac()) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "The attestation key is the secret of a MAC, and has no public key. Give the verifier the"
              + " secret that was injected. The instance id is "
              + instanceId
              + ".");
    }
    return PsaKeys.publicKey(slot);
  }
}
