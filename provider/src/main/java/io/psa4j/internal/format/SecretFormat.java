package io.psa4j.internal.format;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Keys that are plain bytes. */
public enum SecretFormat implements KeyFormat {
  INSTANCE;

  /** The specification's sizes are 16-bit numbers. */
  private static final int MAX_BITS = 0xfff8;

  private static final List<Integer> ANY_SIZE = List.of();

  private static final List<Integer> AES_SIZES = List.of(128, 192, 256);

  private static final Map<KeyType, List<Integer>> BLOCK_CIPHERS =
      Map.of(
          KeyType.AES,
          AES_SIZES,
          KeyType.ARIA,
          AES_SIZES,
          KeyType.CAMELLIA,
          AES_SIZES,
          KeyType.SM4,
          List.of(128));

  private static final Map<KeyType, List<Integer>> SIZES = sizes();

  private static Map<KeyType, List<Integer>> sizes() {
    Map<KeyType, List<Integer>> sizes = new HashMap<>();
    for (KeyType type :
        List.of(
            KeyType.RAW_DATA,
            KeyType.HMAC,
            KeyType.DERIVE,
            KeyType.PASSWORD,
            KeyType.PASSWORD_HASH,
            KeyType.PEPPER,
            KeyType.BLAKE2)) {
      sizes.put(type, ANY_SIZE);
    }
    // A key for XTS is two keys in one.
    BLOCK_CIPHERS.forEach(
        (type, single) ->
            sizes.put(
                type,
                single.stream().flatMap(n -> Stream.of(n, 2 * n)).distinct().sorted().toList()));
    sizes.putAll(
        Map.of(
            KeyType.CHACHA20,
            List.of(256),
            KeyType.XCHACHA20,
            List.of(256),
            KeyType.ASCON,
            List.of(128, 256)));
    return Map.copyOf(sizes);
  }

  /** Returns whether a block cipher takes keys of this type and size. */
  public static boolean isBlockCipherKey(KeyType type, int bits) {
    return BLOCK_CIPHERS.getOrDefault(type, List.of()).contains(bits);
  }

  @Override
  public byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    return source.next(attributes.bits() / 8);
  }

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
    if (type.equals(KeyType.BLAKE2) && bits > 512) {
      throw new PsaException(Status.INVALID_ARGUMENT, "A BLAKE2 key can have at most 512 bits.");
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
