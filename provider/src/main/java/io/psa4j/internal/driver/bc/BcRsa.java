package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.DigestInfo;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.platform.Primitives;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.SignatureException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.crypto.AsymmetricBlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.DataLengthException;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.Signer;
import org.bouncycastle.crypto.encodings.PKCS1Encoding;
import org.bouncycastle.crypto.engines.RSABlindedEngine;
import org.bouncycastle.crypto.generators.RSAKeyPairGenerator;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.params.RSAKeyGenerationParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.bouncycastle.crypto.signers.PSSSigner;
import org.jspecify.annotations.Nullable;

/** RSA. */
final class BcRsa {
  /** The chance of taking a composite for a prime is 2 to the minus this. */
  private static final int CERTAINTY = 128;

  private BcRsa() {}

  static Primitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    Padding padding = padding(algorithm);
    if (padding == null) {
      return null;
    }
    RSAKeyParameters parameters = privateKey(key);
    return hash -> {
      Signer signer = padding.signer().get();
      signer.init(true, new ParametersWithRandom(parameters, Primitives.random()));
      padding.feed(signer, hash);
      try {
        return signer.generateSignature();
      } catch (CryptoException e) {
        throw new SignatureException(e);
      }
    };
  }

  static Primitive.@Nullable Verifier verifier(Algorithm algorithm, KeyData key) {
    Padding padding = padding(algorithm);
    if (padding == null) {
      return null;
    }
    RSAKeyParameters parameters = publicKey(key);
    return (hash, signature) -> {
      Signer signer = padding.signer().get();
      signer.init(false, parameters);
      padding.feed(signer, hash);
      return signer.verifySignature(signature);
    };
  }

  /** A signer that takes a hash, and how the hash is wrapped for it. */
  private record Padding(Supplier<Signer> signer, UnaryOperator<byte[]> wrap) {
    void feed(Signer into, byte[] hash) {
      byte[] input = wrap.apply(hash);
      into.update(input, 0, input.length);
    }
  }

  private static @Nullable Padding padding(Algorithm algorithm) {
    switch (Scheme.of(algorithm.code())) {
      case RSA_PSS -> {
        Supplier<Digest> digest = BcHashes.digest(algorithm);
        return digest == null
            ? null
            : new Padding(
                () -> PSSSigner.createRawSigner(new RSABlindedEngine(), digest.get()),
                UnaryOperator.identity());
      }
      case RSA_PKCS1V15_SIGN, RSA_PKCS1V15_SIGN_RAW -> {
        DigestInfo digestInfo = DigestInfo.of(algorithm);
        return digestInfo == null ? null : new Padding(Pkcs1Signer::new, digestInfo::around);
      }
      default -> {
        return null;
      }
    }
  }

  /** PKCS#1 v1.5 over given bytes. The library's own signers accept more than one encoding. */
  private static final class Pkcs1Signer implements Signer {
    private final AsymmetricBlockCipher cipher = new PKCS1Encoding(new RSABlindedEngine());
    private final ByteArrayOutputStream input = new ByteArrayOutputStream();

    @Override
    public void init(boolean signing, CipherParameters key) {
      cipher.init(signing, key);
    }

    @Override
    public void update(byte b) {
      input.write(b);
    }

    @Override
    public void update(byte[] bytes, int offset, int length) {
      input.write(bytes, offset, length);
    }

    @Override
    public byte[] generateSignature() throws CryptoException {
      return cipher.processBlock(input.toByteArray(), 0, input.size());
    }

    @Override
    public boolean verifySignature(byte[] signature) {
      try {
        return MessageDigest.isEqual(
            cipher.processBlock(signature, 0, signature.length), input.toByteArray());
      } catch (InvalidCipherTextException | DataLengthException e) {
        return false;
      }
    }

    @Override
    public void reset() {
      input.reset();
    }
  }

  static Primitive.@Nullable Generator generator(KeyData template) {
    if (!template.type().equals(KeyType.RSA_KEY_PAIR)) {
      return null;
    }
    int bits = template.attributes().bits();
    return (random, exponent) -> {
      RSAKeyPairGenerator generator = new RSAKeyPairGenerator();
      generator.init(new RSAKeyGenerationParameters(exponent, random, bits, CERTAINTY));
      var key = (RSAPrivateCrtKeyParameters) generator.generateKeyPair().getPrivate();
      return Der.encode(
          new RSAPrivateKey(
              key.getModulus(),
              exponent,
              key.getExponent(),
              key.getP(),
              key.getQ(),
              key.getDP(),
              key.getDQ(),
              key.getQInv()));
    };
  }

  static Primitive.@Nullable PublicHalf publicHalf(KeyData key) {
    return key.type().equals(KeyType.RSA_KEY_PAIR)
        ? Der.encode(RsaFormat.publicOf(key))::clone
        : null;
  }

  // The last argument of both constructors skips a primality test of the modulus, which costs more
  // than many signatures. The core has checked the key.

  static RSAKeyParameters privateKey(KeyData key) {
    RSAPrivateKey k = RSAPrivateKey.getInstance(key.bytes());
    return new RSAPrivateCrtKeyParameters(
        k.getModulus(),
        k.getPublicExponent(),
        k.getPrivateExponent(),
        k.getPrime1(),
        k.getPrime2(),
        k.getExponent1(),
        k.getExponent2(),
        k.getCoefficient(),
        true);
  }

  static RSAKeyParameters publicKey(KeyData key) {
    RSAPublicKey k = RsaFormat.publicOf(key);
    return new RSAKeyParameters(false, k.getModulus(), k.getPublicExponent(), true);
  }
}
