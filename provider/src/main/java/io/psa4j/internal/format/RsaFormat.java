package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.util.Arrays;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.pkcs.RSAPublicKey;

/** RSA keys: the DER of RFC 8017's {@code RSAPrivateKey} and {@code RSAPublicKey}. */
public enum RsaFormat implements KeyFormat {
  INSTANCE;

  /** Smaller keys than this can be imported, as in the JDK, and not generated. */
  public static final int MIN_GENERATED_BITS = 1024;

  private static final int MIN_BITS = 512;
  private static final int MAX_BITS = 16384;

  /** As in the JDK, which refuses larger ones with large moduli because they are slow. */
  private static final int MAX_EXPONENT_BITS = 64;

  @Override
  public boolean covers(KeyType type) {
    return type.publicKey().equals(KeyType.RSA_PUBLIC_KEY);
  }

  @Override
  public void checkSize(KeyType type, int bits) throws PsaException {
    if (bits < MIN_BITS || bits > MAX_BITS) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "An RSA key must have " + MIN_BITS + " to " + MAX_BITS + " bits, not " + bits + ".");
    }
  }

  /** Each number has at most a tag, three bytes of length and a leading zero; so has the whole. */
  @Override
  public int exportLength(KeyAttributes key) {
    int modulus = (key.bits() + 7) / 8;
    int publicHalf = modulus + MAX_EXPONENT_BITS / 8 + 3 * 5;
    // With primes of unequal sizes, the two and their exponents still add up, and the coefficient
    // may be long.
    return key.type().isKeyPair() ? publicHalf + 4 * modulus + 7 * 5 : publicHalf;
  }

  /** Refuses a public exponent that no RSA key can have, or that is too large. */
  public static void checkExponent(BigInteger exponent) throws PsaException {
    if (!exponent.testBit(0) || exponent.compareTo(BigInteger.ONE) <= 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "An RSA exponent must be odd and above 1. Use 65537.");
    }
    if (exponent.bitLength() > MAX_EXPONENT_BITS) {
      throw new PsaException(
          Status.NOT_SUPPORTED, "An RSA exponent can have at most 64 bits. Use 65537.");
    }
  }

  @Override
  public KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException {
    RSAPrivateKey pair =
        attributes.type().isKeyPair() ? Der.parse(data, RSAPrivateKey::getInstance) : null;
    RSAPublicKey key = pair != null ? publicOf(pair) : Der.parse(data, RSAPublicKey::getInstance);
    // Encoding the numbers again refuses loose DER, negative numbers and keys of several primes.
    if (!Arrays.equals(data, Der.encode(pair != null ? twoPrime(pair) : key))) {
      throw invalid("is not in DER, or has more than two primes");
    }
    checkSize(attributes.type(), key.getModulus().bitLength());
    checkExponent(key.getPublicExponent());
    if (key.getModulus().signum() < 0
        || !key.getModulus().testBit(0)
        || (pair != null && !isConsistent(pair))) {
      throw invalid("has numbers that do not belong together");
    }
    return new KeyData(attributes.withBits(key.getModulus().bitLength()), data.clone());
  }

  /** A signature made with one wrong CRT number would give the primes away. */
  private static boolean isConsistent(RSAPrivateKey key) {
    BigInteger p = key.getPrime1();
    BigInteger q = key.getPrime2();
    return p.compareTo(BigInteger.TWO) > 0
        && q.compareTo(BigInteger.TWO) > 0
        && p.multiply(q).equals(key.getModulus())
        && isWithin(key.getPrivateExponent(), key.getModulus())
        && isWithin(key.getCoefficient(), p)
        && key.getCoefficient().multiply(q).mod(p).equals(BigInteger.ONE)
        && fits(key, p, key.getExponent1())
        && fits(key, q, key.getExponent2());
  }

  private static boolean isWithin(BigInteger number, BigInteger bound) {
    return number.signum() > 0 && number.compareTo(bound) < 0;
  }

  private static boolean fits(RSAPrivateKey key, BigInteger prime, BigInteger exponent) {
    BigInteger order = prime.subtract(BigInteger.ONE);
    return key.getPrivateExponent().mod(order).equals(exponent)
        && exponent.multiply(key.getPublicExponent()).mod(order).equals(BigInteger.ONE);
  }

  private static RSAPrivateKey twoPrime(RSAPrivateKey key) {
    return new RSAPrivateKey(
        key.getModulus(),
        key.getPublicExponent(),
        key.getPrivateExponent(),
        key.getPrime1(),
        key.getPrime2(),
        key.getExponent1(),
        key.getExponent2(),
        key.getCoefficient());
  }

  private static RSAPublicKey publicOf(RSAPrivateKey pair) {
    return new RSAPublicKey(pair.getModulus(), pair.getPublicExponent());
  }

  /** Returns the public numbers of a valid key pair or public key. */
  public static RSAPublicKey publicOf(KeyData key) {
    return key.type().isKeyPair()
        ? publicOf(RSAPrivateKey.getInstance(key.bytes()))
        : RSAPublicKey.getInstance(key.bytes());
  }

  private static PsaException invalid(String problem) {
    return new PsaException(
        Status.INVALID_ARGUMENT, "The RSA key " + problem + ". Give a complete key in PKCS#1 DER.");
  }
}
