package io.psa4j.internal.driver.bc;

import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.Der;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.RsaFormat;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.crypto.BadPaddingException;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;
import org.bouncycastle.crypto.AsymmetricBlockCipher;
import org.bouncycastle.crypto.CipherParameters;
import org.bouncycastle.crypto.DataLengthException;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.digests.SHA1Digest;
import org.bouncycastle.crypto.encodings.OAEPEncoding;
import org.bouncycastle.crypto.encodings.PKCS1Encoding;
import org.bouncycastle.crypto.engines.RSABlindedEngine;
import org.bouncycastle.crypto.generators.RSAKeyPairGenerator;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.params.RSAKeyGenerationParameters;
import org.bouncycastle.crypto.params.RSAKeyParameters;
import org.bouncycastle.crypto.params.RSAPrivateCrtKeyParameters;
import org.jspecify.annotations.Nullable;

/** RSA keys and encryption. */
final class BcRsa {
  /** The chance of taking a composite for a prime is 2 to the minus this. */
  private static final int CERTAINTY = 128;

  private BcRsa() {}

  static Primitive.@Nullable Encryptor encryptor(Algorithm algorithm, KeyData key) {
    Function<byte[], AsymmetricBlockCipher> padding = padding(algorithm);
    CipherParameters parameters = new ParametersWithRandom(publicKey(key), Secrets.random());
    return padding == null
        ? null
        : (plaintext, label) -> process(padding.apply(label), true, parameters, plaintext);
  }

  static Primitive.@Nullable Decryptor decryptor(Algorithm algorithm, KeyData key) {
    Function<byte[], AsymmetricBlockCipher> padding = padding(algorithm);
    CipherParameters parameters = new ParametersWithRandom(privateKey(key), Secrets.random());
    return padding == null
        ? null
        : (ciphertext, label) -> process(padding.apply(label), false, parameters, ciphertext);
  }

  /** Returns the padding for a label. */
  private static @Nullable Function<byte[], AsymmetricBlockCipher> padding(Algorithm algorithm) {
    Scheme scheme = Scheme.of(algorithm.code());
    if (scheme == Scheme.RSA_PKCS1V15_CRYPT) {
      return label -> new PKCS1Encoding(new RSABlindedEngine());
    }
    Supplier<Digest> digest = BcHashes.digest(algorithm);
    return digest == null
        ? null
        : label ->
            new OAEPEncoding(
                new RSABlindedEngine(),
                digest.get(),
                scheme == Scheme.RSA_OAEP ? digest.get() : new SHA1Digest(),
                label);
  }

  static byte[] process(
      AsymmetricBlockCipher cipher, boolean pad, CipherParameters key, byte[] input)
      throws BadPaddingException {
    cipher.init(pad, key);
    try {
      return cipher.processBlock(input, 0, input.length);
    } catch (InvalidCipherTextException | DataLengthException e) {
      throw new BadPaddingException();
    }
  }

  static Primitive.Generator generator(int bits) {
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
