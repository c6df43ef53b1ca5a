package io.psa4j.keys;

/**
 * A handle to a key, in the place of {@code psa_key_id_t}. It gives no access to the key's bytes.
 *
 * <p>Handles come from {@code PsaCrypto}. Every private or secret key from a psa4j KeyStore is one
 * too, and can be cast to this type. They are thread-safe. Other implementations are refused with
 * {@code INVALID_HANDLE}.
 */
public interface PsaKey {
  /** Returns the attributes with which the key was created. They never change. */
  KeyAttributes attributes();
}
