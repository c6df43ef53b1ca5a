package io.psa4j.internal.driver.jca;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.security.GeneralSecurityException;
import java.security.InvalidAlgorithmParameterException;
import java.security.InvalidKeyException;
import java.security.Provider;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Arrays;
import java.util.List;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** AES-GCM and ChaCha20-Poly1305. An engine that is used again keeps its expanded key. */
final class ProviderAead implements Primitive.Aead, Primitive.BulkAead {
  /** The JDK's GCM takes no shorter tag. */
  private static final int MIN_GCM_TAG = 12;

  private final Pool<javax.crypto.Cipher> engines;
  private final SecretKey key;

  /** 0 for ChaCha20-Poly1305, whose parameters have none. */
  private final int tagBits;

  private final boolean copiesWholeArrays;

  private ProviderAead(Library library, Provider provider, String name, SecretKey key, int tagBits)
      throws GeneralSecurityException {
    this.copiesWholeArrays = library.copiesWholeArrays();
    this.engines = Pool.of(library, () -> javax.crypto.Cipher.getInstance(name, provider));
    this.key = key;
    this.tagBits = tagBits;
  }

  static @Nullable ProviderAead gcm(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    int tag = Fields.length(algorithm.code());
    return Scheme.of(algorithm.code()) == Scheme.GCM
            && key.type().equals(KeyType.AES)
            && tag >= MIN_GCM_TAG
        ? of(library, List.of("AES/GCM/NoPadding"), new SecretKeySpec(key.bytes(), "AES"), 8 * tag)
        : null;
  }

  static @Nullable ProviderAead chaCha(Library library, Algorithm algorithm, KeyData key)
      throws GeneralSecurityException {
    return Scheme.of(algorithm.code()) == Scheme.CHACHA20_POLY1305
        ? of(
            library,
            List.of("ChaCha20-Poly1305", "ChaCha20/Poly1305/NoPadding"),
            new SecretKeySpec(key.bytes(), "ChaCha20"),
            0)
        : null;
  }

  private static @Nullable ProviderAead of(
      Library library, List<String> names, SecretKey key, int tagBits)
      throws GeneralSecurityException {
    for (String name : names) {
      Provider provider = library.offering("Cipher", name);
      if (provider != null) {
        return new ProviderAead(library, provider, name, key, tagBits);
      }
    }
    return null;
  }

  private javax.crypto.Cipher begin(boolean encrypt, byte[] nonce) throws GeneralSecurityException {
    AlgorithmParameterSpec parameters =
        tagBits == 0 ? new IvParameterSpec(nonce) : new GCMParameterSpec(tagBits, nonce);
    try {
      return ProviderCiphers.init(engines.take(), encrypt, key, parameters);
    } catch (InvalidKeyException | InvalidAlgorithmParameterException e) {
      // An engine refuses the nonce that it last had, which another caller may have given it.
      return ProviderCiphers.init(engines.fresh(), encrypt, key, parameters);
    }
  }

  @Override
  public Primitive.Transform start(
      boolean encrypt, byte[] nonce, long associatedLength, long plaintextLength)
      throws GeneralSecurityException {
    return new ProviderCiphers.Streaming(begin(encrypt, nonce));
  }

  @Override
  public void apply(
      boolean encrypt,
      byte[] nonce,
      byte[] associated,
      byte[] input,
      int offset,
      int length,
      byte[] output,
      int outputOffset)
      throws GeneralSecurityException {
    javax.crypto.Cipher cipher = begin(encrypt, nonce);
    if (associated.length > 0) {
      cipher.updateAAD(associated);
    }
    if (copiesWholeArrays) {
      finishApart(cipher, input, offset, length, output, outputOffset);
    } else {
      cipher.doFinal(input, offset, length, output, outputOffset);
    }
    engines.give(cipher);
  }

  /**
   * Keeps the rest of the caller's arrays from the library. Its time would grow with them, and it
   * would undo what other threads write there meanwhile.
   */
  private static void finishApart(
      javax.crypto.Cipher cipher,
      byte[] input,
      int offset,
      int length,
      byte[] output,
      int outputOffset)
      throws GeneralSecurityException {
    int size = cipher.getOutputSize(length);
    byte[] from =
        input.length / 2 > length ? Arrays.copyOfRange(input, offset, offset + length) : input;
    byte[] to = output.length == size && outputOffset == 0 ? output : new byte[size];
    try {
      int count = cipher.doFinal(from, from == input ? offset : 0, length, to, 0);
      if (to != output) {
        System.arraycopy(to, 0, output, outputOffset, count);
      }
    } finally {
      if (from != input) {
        Secrets.wipe(from);
      }
      if (to != output) {
        Secrets.wipe(to);
      }
    }
  }
}
