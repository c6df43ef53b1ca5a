package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.List;
import java.util.Map;

/** Keys that are plain bytes. */
enum SecretFormat implements KeyFormat {
  INSTANCE;

  /** The specification's sizes are 16-bit numbers. */
  private static final int MAX_BITS = 0xfff8;

  private static final List<Integer> ANY_SIZE = List.of();

  private static final Map<KeyType, List<Integer>> SIZES =
      Map.of(
          KeyType.RAW_DATA, ANY_SIZE,
          KeyType.HMAC, ANY_SIZE,
          KeyType.DERIVE, ANY_SIZE,
          KeyType.PASSWORD, ANY_SIZE,
          KeyType.PASSWORD_HASH, ANY_SIZE,
          KeyType.PEPPER, ANY_SIZE,
          KeyType.AES, List.of(128, 192, 256));

  @Override
  public boolean covers(KeyType type) {
    return SIZES.containsKey(type);
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    List<Integer> sizes = requireNonNull(SIZES.get(type));
    if (sizes.isEmpty() ? bits <= 0 || bits % 8 != 0 : !sizes.contains(bits)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "A key of type "
              + type
              + " cannot have "
              + bits
              + " bits. Use "
              + (sizes.isEmpty() ? "a positive multiple of 8." : "one of " + sizes + "."));
    }
    if (bits > MAX_BITS) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "A key can have at most "
              + MAX_BITS / 8
              + " bytes. Keep more in Internal Trusted Storage.");
    }
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    int bits = 8 * Math.min(data.length, 1 << 24);
    checkSize(attributes.type(), bits);
    return new KeyData(attributes.withBits(bits), data.clone());
  }
}
