package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.List;

/** What is valid for one family of key types. */
public interface KeyFormat {
  /**
   * Returns the format of a type.
   *
   * @throws PsaException {@code NOT_SUPPORTED} if there is none
   */
  static KeyFormat of(KeyType type) throws PsaException {
    if (type.equals(KeyType.NONE)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The attributes state no key type. Give one.");
    }
    for (KeyFormat format :
        List.of(SecretFormat.INSTANCE, EccFormat.INSTANCE, RsaFormat.INSTANCE)) {
      if (format.covers(type)) {
        return format;
      }
    }
    throw new PsaException(
        Status.NOT_SUPPORTED, "psa4j does not support keys of type " + type + ".");
  }

  boolean covers(KeyType type);

  /** Refuses a size in bits that the type cannot have. */
  void checkSize(KeyType type, int bits) throws PsaException;

  /** Checks a key's bytes, and returns a canonical copy with its size filled in. */
  KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException;
}
