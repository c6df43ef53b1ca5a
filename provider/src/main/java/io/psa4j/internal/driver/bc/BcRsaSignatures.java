package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.DigestInfo;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SignatureException;
import java.util.Arrays;
import java.util.function.Supplier;
import javax.crypto.BadPaddingException;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.crypto.AsymmetricBlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.encodings.PKCS1Encoding;
import org.bouncycastle.crypto.engines.RSABlindedEngine;
import org.bouncycastle.crypto.generators.MGF1BytesGenerator;
import org.bouncycastle.crypto.params.MGFParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.signers.PSSSigner;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** RSA signatures over a hash. */
public final class BcRsaSignatures {
  private BcRsaSignatures() {}

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    if (!key.type().equals(KeyType.RSA_KEY_PAIR)) {
      return null;
    }
    CipherParameters parameters = new ParametersWithRandom(BcRsa.privateKey(key), Secrets.random());
    if (!isPss(algorithm)) {
      DigestInfo digestInfo = DigestInfo.of(algorithm);
      return digestInfo == null
          ? null
          : (hash, context) -> BcRsa.process(pkcs1(), true, parameters, digestInfo.around(hash));
    }
    return pssSigner(algorithm, key, parameters, RSABlindedEngine::new);
  }

  /** RSA's private operation on a block as long as the modulus. */
  public interface PrivateOperation {
    byte[] apply(byte[] block) throws GeneralSecurityException;
  }

  /** Returns a PSS signer that leaves the private operation to another library. */
  public static Primitive.@Nullable Signer pssSigner(
      Algorithm algorithm, KeyData key, PrivateOperation operation) {
    RSAPublicKey half = RsaFormat.publicOf(key);
    int length = (key.attributes().bits() + 7) / 8;
    // The padding needs only the modulus's length from its key.
    CipherParameters parameters =
        new ParametersWithRandom(
            new RSAKeyParameters(false, half.getModulus(), half.getPublicExponent(), true),
            Secrets.random());
    AsymmetricBlockCipher engine =
        new AsymmetricBlockCipher() {
          @Override
          public void init(boolean encrypt, CipherParameters unused) {}

          @Override
          public int getInputBlockSize() {
            return length;
          }

          @Override
          public int getOutputBlockSize() {
            return length;
          }

          @Override
          public byte[] processBlock(byte[] input, int offset, int count)
              throws InvalidCipherTextException {
            byte[] block = new byte[length];
            System.arraycopy(input, offset, block, length - count, count);
            try {
              return operation.apply(block);
            } catch (GeneralSecurityException e) {
              throw new InvalidCipherTextException("The private operation failed.", e);
            }
          }
        };
    return pssSigner(algorithm, key, parameters, () -> engine);
  }

  private static Primitive.@Nullable Signer pssSigner(
      Algorithm algorithm,
      KeyData key,
      CipherParameters parameters,
      Supplier<AsymmetricBlockCipher> engines) {
    Supplier<Digest> digest = BcHashes.digest(algorithm);
    int encodedLength = encodedLength(key.attributes().bits());
    return digest == null
        ? null
        : (hash, context) -> {
          try {
            return pss(
                    engines.get(), digest, usualSalt(encodedLength, hash), true, parameters, hash)
                .generateSignature();
          } catch (CryptoException e) {
            throw new SignatureException(e);
          }
        };
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key) {
    if (!key.type().equals(KeyType.RSA_PUBLIC_KEY)) {
      return null;
    }
    RSAKeyParameters parameters = BcRsa.publicKey(key);
    if (!isPss(algorithm)) {
      DigestInfo digestInfo = DigestInfo.of(algorithm);
      // Not the library's own signer, which accepts more than one encoding of the hash.
      return digestInfo == null
          ? null
          : (hash, context, signature) -> {
            try {
              return MessageDigest.isEqual(
                  BcRsa.process(pkcs1(), false, parameters, signature), digestInfo.around(hash));
            } catch (BadPaddingException e) {
              return false;
            }
          };
    }
    Supplier<Digest> digest = BcHashes.digest(algorithm);
    boolean anySalt = Scheme.of(algorithm.code()) == Scheme.RSA_PSS_ANY_SALT;
    int encodedLength = encodedLength(key.attributes().bits());
    return digest == null
        ? null
        : (hash, context, signature) -> {
          int salt =
              anySalt
                  ? saltIn(signature, parameters, digest.get())
                  : usualSalt(encodedLength, hash);
          return salt >= 0
              && pss(new RSABlindedEngine(), digest, salt, false, parameters, hash)
                  .verifySignature(signature);
        };
  }

  public static boolean isPss(Algorithm algorithm) {
    Scheme scheme = Scheme.of(algorithm.code());
    return scheme == Scheme.RSA_PSS || scheme == Scheme.RSA_PSS_ANY_SALT;
  }

  private static AsymmetricBlockCipher pkcs1() {
    return new PKCS1Encoding(new RSABlindedEngine());
  }

  private static int encodedLength(int modulusBits) {
    return (modulusBits + 6) / 8;
  }

  /** As long as the hash, or as long as fits. */
  private static int usualSalt(int encodedLength, byte[] hash) {
    return Math.min(hash.length, encodedLength - hash.length - 2);
  }

  private static PSSSigner pss(
      AsymmetricBlockCipher engine,
      Supplier<Digest> digest,
      int salt,
      boolean signing,
      CipherParameters key,
      byte[] hash) {
    PSSSigner signer =
        PSSSigner.createRawSigner(
            engine, digest.get(), digest.get(), salt, PSSSigner.TRAILER_IMPLICIT);
    signer.init(signing, key);
    signer.update(hash, 0, hash.length);
    return signer;
  }

  /**
   * Returns the salt length that a signature claims, or -1. The library then verifies it with that
   * length, so nothing rests on this reading.
   */
  private static int saltIn(byte[] signature, RSAKeyParameters key, Digest digest) {
    int bits = key.getModulus().bitLength();
    int length = encodedLength(bits);
    BigInteger message = new BigInteger(1, signature).modPow(key.getExponent(), key.getModulus());
    if (message.bitLength() >= bits) {
      return -1;
    }
    byte[] encoded = BigIntegers.asUnsignedByteArray(length, message);
    byte[] mask = new byte[length - digest.getDigestSize() - 1];
    MGF1BytesGenerator generator = new MGF1BytesGenerator(digest);
    generator.init(new MGFParameters(encoded, mask.length, digest.getDigestSize()));
    generator.generateBytes(mask, 0, mask.length);
    mask[0] = (byte) (mask[0] & (0xff >> (8 * length - bits + 1)));
    int separator = Arrays.mismatch(mask, 0, mask.length, encoded, 0, mask.length);
    return separator < 0 ? -1 : mask.length - separator - 1;
  }
}
