package io.psa4j.internal.key;

import io.psa4j.PsaException;
import io.psa4j.internal.format.KeyData;
import io.psa4j.keys.KeyAttributes;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The named entries of a keyring, on which both KeyStore types stand. Thread-safe.
 *
 * <p>An entry refers to a key and does not contain it, so two aliases can hold one key.
 */
public interface Aliases {
  /**
   * What an alias holds.
   *
   * @param key null for a trusted certificate
   * @param algorithm what the key's {@code getAlgorithm} says
   * @param certificates in DER, the entry's own first
   * @param version changes whenever the entry does
   */
  record Entry(
      @Nullable KeySlot key,
      String algorithm,
      List<byte[]> certificates,
      Instant created,
      long version) {}

  /** A key on its way in, with what its {@link Entry} will say. */
  record NewKey(String alias, KeyData key, String algorithm, List<byte[]> certificates) {}

  /** Returns the form in which an alias is stored and listed. */
  static String normalize(String alias) {
    return alias.toLowerCase(Locale.ROOT);
  }

  List<String> list() throws PsaException;

  /** Returns the {@link Entry#version} of an entry, or 0 if there is none. It decrypts nothing. */
  long version(String alias) throws PsaException;

  /** Unlike {@link #version}, which may be a second behind, this misses no entry. */
  default boolean contains(String alias) throws PsaException {
    return version(alias) != 0;
  }

  /** Returns a number that changes within a second of any change to the store. */
  long changeCount() throws PsaException;

  Optional<Entry> get(String alias) throws PsaException;

  /** Stores new keys in one commit, each in the place of whatever its alias held. */
  void putNew(List<NewKey> keys) throws PsaException;

  /**
   * Puts an existing key under an alias. A key of this keyring, even a retired one, gains the
   * alias. Any other, or one for which other attributes are stated, is copied, which its policy
   * must permit.
   */
  void put(
      String alias,
      KeySlot key,
      @Nullable KeyAttributes stated,
      String algorithm,
      List<byte[]> certificates)
      throws PsaException;

  /** Stores a trusted certificate. It replaces another certificate, and never a key. */
  void putCertificate(String alias, byte[] certificate) throws PsaException;

  /** Retires an entry, if there is one. */
  void remove(String alias) throws PsaException;
}
