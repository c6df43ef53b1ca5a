package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.util.Arrays;
import java.util.function.Supplier;
import javax.crypto.AEADBadTagException;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AsconAEAD128;
import org.bouncycastle.crypto.modes.AEADCipher;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.modes.ChaCha20Poly1305;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.modes.XChaCha20Poly1305;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.jspecify.annotations.Nullable;

/** Authenticated encryption. */
final class BcAeads {
  private static final int ASCON_LENGTH = 16;

  private BcAeads() {}

  static Primitive.@Nullable Aead aead(Algorithm algorithm, KeyData key) {
    int tagLength = Fields.length(algorithm.code());
    KeyParameter secret = new KeyParameter(key.bytes());
    Supplier<BlockCipher> engines = BcCiphers.blockCipher(key.type());
    return switch (Scheme.of(algorithm.code())) {
      case GCM ->
          engines == null
              ? null
              : of(() -> GCMBlockCipher.newInstance(engines.get()), secret, tagLength);
      case CCM -> engines == null ? null : ccm(engines, secret, tagLength);
      case CHACHA20_POLY1305 -> of(ChaCha20Poly1305::new, secret, tagLength);
      case XCHACHA20_POLY1305 -> of(XChaCha20Poly1305::new, secret, tagLength);
      case ASCON_AEAD128 -> ascon(key.bytes(), tagLength);
      default -> null;
    };
  }

  private static Primitive.Aead of(Supplier<AEADCipher> ciphers, KeyParameter key, int tagLength) {
    return (encrypt, nonce, associatedLength, length) -> {
      AEADCipher cipher = ciphers.get();
      cipher.init(encrypt, new AEADParameters(key, 8 * tagLength, nonce));
      return new Authenticated(cipher);
    };
  }

  private static Primitive.Aead ccm(
      Supplier<BlockCipher> engines, KeyParameter key, int tagLength) {
    Primitive.Aead buffering = of(() -> CCMBlockCipher.newInstance(engines.get()), key, tagLength);
    return (encrypt, nonce, associatedLength, length) ->
        encrypt
            ? new CcmEncryption(engines, key, tagLength, nonce, associatedLength, length)
            : buffering.start(false, nonce, associatedLength, length);
  }

  /** The second half of a long key masks the nonce (SP 800-232, 4.2.2). */
  private static Primitive.Aead ascon(byte[] key, int tagLength) {
    Primitive.Aead plain = of(Ascon::new, new KeyParameter(key, 0, ASCON_LENGTH), tagLength);
    byte[] mask = Arrays.copyOfRange(key, ASCON_LENGTH, 2 * ASCON_LENGTH);
    return (encrypt, nonce, associatedLength, length) -> {
      byte[] masked = nonce.clone();
      for (int i = 0; i < ASCON_LENGTH; i++) {
        masked[i] ^= mask[i];
      }
      return plain.start(encrypt, masked, associatedLength, length);
    };
  }

  /** The library accepts a short tag, but three of its steps take the tag to be whole. */
  private static final class Ascon extends AsconAEAD128 {

    @Override
    protected void init(byte[] key, byte[] nonce) {
      m_bufferSizeDecrypt = BlockSize + MAC_SIZE;
      // From here the length only sizes a count of failures, which one decryption cannot reach.
      int tagLength = MAC_SIZE;
      MAC_SIZE = ASCON_LENGTH;
      super.init(key, nonce);
      MAC_SIZE = tagLength;
    }

    @Override
    protected void processFinalBlock(byte[] output, int offset) {
      mac = new byte[ASCON_LENGTH];
      super.processFinalBlock(output, offset);
    }
  }

  private record Authenticated(AEADCipher cipher) implements Primitive.Transform {
    @Override
    public void authenticate(byte[] input, int offset, int length) {
      // Ascon takes a call with nothing for the presence of associated data.
      if (length > 0) {
        cipher.processAADBytes(input, offset, length);
      }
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
        Secrets.wipe(output);
        throw new AEADBadTagException();
      }
    }
  }
}
