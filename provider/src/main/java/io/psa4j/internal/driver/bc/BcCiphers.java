package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.util.Arrays;
import javax.crypto.AEADBadTagException;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.jspecify.annotations.Nullable;

/** Symmetric ciphers. */
final class BcCiphers {
  private BcCiphers() {}

  static Primitive.@Nullable Aead aead(Algorithm algorithm, KeyData key) {
    if (Scheme.of(algorithm.code()) != Scheme.GCM || !key.type().equals(KeyType.AES)) {
      return null;
    }
    KeyParameter secret = new KeyParameter(key.bytes());
    int tagBits = 8 * Fields.length(algorithm.code());
    return (encrypt, nonce) -> {
      AEADCipher cipher = GCMBlockCipher.newInstance(AESEngine.newInstance());
      cipher.init(encrypt, new AEADParameters(secret, tagBits, nonce));
      return new Authenticated(cipher);
    };
  }

  private record Authenticated(AEADCipher cipher) implements Primitive.Transform {
    @Override
    public void authenticate(byte[] input, int offset, int length) {
      cipher.processAADBytes(input, offset, length);
    }

    @Override
    public byte[] update(byte[] input, int offset, int length) {
      byte[] output = new byte[cipher.getUpdateOutputSize(length)];
      int written = cipher.processBytes(input, offset, length, output, 0);
      return written == output.length ? output : Arrays.copyOf(output, written);
    }

    @Override
    public byte[] finish(byte[] input, int offset, int length) throws AEADBadTagException {
      byte[] output = new byte[cipher.getOutputSize(length)];
      try {
        cipher.doFinal(output, cipher.processBytes(input, offset, length, output, 0));
        return output;
      } catch (InvalidCipherTextException e) {
        Primitives.wipe(output);
        throw new AEADBadTagException();
      }
    }
  }
}
