package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.key.KeyMaker;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import javax.crypto.BadPaddingException;

/** Key wrapping with KW and KWP (SP 800-38F). */
public final class KeyWraps {
  static final int SEMIBLOCK = 8;

  private final KeyMaker keys;

  KeyWraps(KeyMaker keys) {
    this.keys = keys;
  }

  /**
   * Returns a key encrypted under another: {@code psa_wrap_key}. The wrapping key must permit
   * {@code WRAP}, and the key itself {@code EXPORT}.
   *
   * @throws PsaException {@code INVALID_ARGUMENT} under KW, unless the key has 16, 24, 32... bytes
   */
  public byte[] wrap(PsaKey wrappingKey, Algorithm algorithm, PsaKey key) throws PsaException {
    Primitive.Wrap wrap = prepare(KeySlot.of(wrappingKey), KeyUsage.WRAP, algorithm);
    try (KeyData exported = KeySlot.of(key).export()) {
      int length = exported.bytes().length;
      if (algorithm.equals(Algorithm.KW) && (length % SEMIBLOCK != 0 || length < 2 * SEMIBLOCK)) {
        throw Checks.invalid("KW cannot wrap a key of " + length + " bytes. Use KWP.");
      }
      return Drivers.call(() -> wrap.apply(true, exported.bytes()));
    }
  }

  /**
   * Creates a key from a wrapped one: {@code psa_unwrap_key}. The wrapping key must permit {@code
   * UNWRAP}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if anything was changed
   */
  public PsaKey unwrap(
      KeyAttributes attributes, PsaKey wrappingKey, Algorithm algorithm, byte[] wrapped)
      throws PsaException {
    if (KeySlot.of(wrappingKey) instanceof RemoteKey remote) {
      keys.checkStaysWith(remote.keyring(), attributes);
      return remote.unwrap(algorithm, wrapped, attributes);
    }
    Primitive.Wrap wrap = prepare(KeySlot.of(wrappingKey), KeyUsage.UNWRAP, algorithm);
    if (wrapped.length % SEMIBLOCK != 0
        || wrapped.length < (algorithm.equals(Algorithm.KW) ? 3 : 2) * SEMIBLOCK) {
      throw Checks.invalid(
          "No key that " + algorithm + " wrapped has " + wrapped.length + " bytes.");
    }
    byte[] bytes =
        Drivers.call(
            () -> {
              try {
                return wrap.apply(false, wrapped);
              } catch (BadPaddingException e) {
                throw Checks.mismatch("wrapped key's check value");
              }
            });
    return keys.importAndWipe(attributes, bytes);
  }

  Primitive.Wrap prepare(KeySlot key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    return key.use(keys.drivers(), Primitive.Wrap.class, usage, algorithm, KeyWraps::fit);
  }

  private static void fit(KeyAttributes key, Algorithm algorithm) throws PsaException {
    Checks.scheme(algorithm, Algorithm.Category.KEY_WRAP);
    Checks.fits(SecretFormat.isBlockCipherKey(key.type(), key.bits()), key, algorithm);
  }
}
