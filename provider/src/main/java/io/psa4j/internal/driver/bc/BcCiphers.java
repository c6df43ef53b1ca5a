package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.util.Map;
import java.util.function.Supplier;
import javax.crypto.BadPaddingException;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.StreamCipher;
import org.bouncycastle.crypto.Wrapper;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.engines.ARIAEngine;
import org.bouncycastle.crypto.engines.CamelliaEngine;
import org.bouncycastle.crypto.engines.RFC3394WrapEngine;
import org.bouncycastle.crypto.engines.RFC5649WrapEngine;
import org.bouncycastle.crypto.engines.SM4Engine;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.crypto.modes.CFBBlockCipher;
import org.bouncycastle.crypto.modes.OFBBlockCipher;
import org.bouncycastle.crypto.modes.SICBlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;
import org.jspecify.annotations.Nullable;

/** Unauthenticated ciphers, and key wrapping. */
final class BcCiphers {
  static final int BLOCK = 16;

  private static final Map<KeyType, Supplier<BlockCipher>> BLOCK_CIPHERS =
      Map.of(
          KeyType.AES, AESEngine::newInstance,
          KeyType.ARIA, ARIAEngine::new,
          KeyType.CAMELLIA, CamelliaEngine::new,
          KeyType.SM4, SM4Engine::new);

  private BcCiphers() {}

  static @Nullable Supplier<BlockCipher> blockCipher(KeyType type) {
    return BLOCK_CIPHERS.get(type);
  }

  static Primitive.@Nullable Cipher cipher(Algorithm algorithm, KeyData key) {
    KeyParameter secret = new KeyParameter(key.bytes());
    Supplier<BlockCipher> engines = blockCipher(key.type());
    if (engines == null) {
      return (encrypt, iv) -> ChaCha.start(secret, iv);
    }
    return switch (Scheme.of(algorithm.code())) {
      case ECB_NO_PADDING, ECB_PKCS7 ->
          (encrypt, iv) -> blocks(keyed(engines.get(), encrypt, secret));
      case CBC_NO_PADDING, CBC_PKCS7 ->
          (encrypt, iv) ->
              blocks(
                  keyed(
                      CBCBlockCipher.newInstance(engines.get()),
                      encrypt,
                      new ParametersWithIV(secret, iv)));
      case CTR ->
          (encrypt, iv) -> stream(SICBlockCipher.newInstance(engines.get()), encrypt, secret, iv);
      case CFB ->
          (encrypt, iv) ->
              stream(CFBBlockCipher.newInstance(engines.get(), 8 * BLOCK), encrypt, secret, iv);
      case OFB ->
          (encrypt, iv) ->
              stream(new OFBBlockCipher(engines.get(), 8 * BLOCK), encrypt, secret, iv);
      case CCM_STAR_NO_TAG ->
          (encrypt, iv) ->
              stream(
                  SICBlockCipher.newInstance(engines.get()),
                  encrypt,
                  secret,
                  CcmEncryption.counter(iv, 1));
      case XTS -> (encrypt, iv) -> new Xts(engines, secret.getKey(), encrypt, iv);
      default -> null;
    };
  }

  static BlockCipher keyed(BlockCipher cipher, boolean encrypt, CipherParameters key) {
    cipher.init(encrypt, key);
    return cipher;
  }

  private static Primitive.Transform blocks(BlockCipher cipher) {
    return (input, offset, length) -> {
      byte[] output = new byte[length];
      for (int i = 0; i < length; i += BLOCK) {
        cipher.processBlock(input, offset + i, output, i);
      }
      return output;
    };
  }

  static Primitive.Transform stream(
      StreamCipher cipher, boolean encrypt, KeyParameter key, byte[] iv) {
    cipher.init(encrypt, new ParametersWithIV(key, iv));
    return (input, offset, length) -> {
      byte[] output = new byte[length];
      cipher.processBytes(input, offset, length, output, 0);
      return output;
    };
  }

  static Primitive.@Nullable Wrap wrap(Algorithm algorithm, KeyData key) {
    Supplier<BlockCipher> engines = blockCipher(key.type());
    if (engines == null) {
      return null;
    }
    KeyParameter secret = new KeyParameter(key.bytes());
    return (wrap, input) -> {
      Wrapper wrapper =
          algorithm.equals(Algorithm.KW)
              ? new RFC3394WrapEngine(engines.get())
              : new RFC5649WrapEngine(engines.get());
      wrapper.init(wrap, secret);
      try {
        return wrap ? wrapper.wrap(input, 0, input.length) : wrapper.unwrap(input, 0, input.length);
      } catch (InvalidCipherTextException e) {
        throw new BadPaddingException();
      }
    };
  }
}
