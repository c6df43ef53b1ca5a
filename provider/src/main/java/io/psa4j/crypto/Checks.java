package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import java.security.MessageDigest;
import java.util.EnumSet;
import java.util.Set;

/** The checks of arguments that several families of operations share. */
final class Checks {
  private static final Set<HashFunction> HMAC_HASHES =
      EnumSet.of(
          HashFunction.MD5,
          HashFunction.RIPEMD160,
          HashFunction.SHA_1,
          HashFunction.SHA_224,
          HashFunction.SHA_256,
          HashFunction.SHA_384,
          HashFunction.SHA_512,
          HashFunction.SHA_512_224,
          HashFunction.SHA_512_256,
          HashFunction.SHA3_224,
          HashFunction.SHA3_256,
          HashFunction.SHA3_384,
          HashFunction.SHA3_512,
          HashFunction.SM3,
          HashFunction.BLAKE2S_HASH256,
          HashFunction.BLAKE2B_HASH512);

  private Checks() {}

  /** Returns the scheme of a specific algorithm of the category. */
  static Scheme scheme(Algorithm algorithm, Algorithm.Category category) throws PsaException {
    if (!algorithm.is(category) || algorithm.isWildcard()) {
      throw invalid(algorithm + " is not a specific algorithm of the category " + category + ".");
    }
    Scheme scheme = Scheme.of(algorithm.code());
    if (scheme == Scheme.UNKNOWN) {
      throw unsupported(algorithm);
    }
    return scheme;
  }

  /** Returns the hash that an algorithm is or uses. */
  static HashFunction hash(Algorithm algorithm) throws PsaException {
    HashFunction hash = HashFunction.in(algorithm.code());
    // A driver might compute these, and sign their hashes, but psa4j does not offer them.
    if (hash == null
        || hash == HashFunction.MD2
        || hash == HashFunction.MD4
        || hash == HashFunction.AES_MMO_ZIGBEE) {
      throw unsupported(algorithm);
    }
    return hash;
  }

  /** Returns the hash of an algorithm that is built on HMAC, which not every hash suits. */
  static HashFunction hmacHash(Algorithm algorithm) throws PsaException {
    HashFunction hash = hash(algorithm);
    if (!HMAC_HASHES.contains(hash)) {
      throw unsupported(algorithm);
    }
    return hash;
  }

  static void notNegative(long length) throws PsaException {
    if (length < 0) {
      throw invalid("A length cannot be negative.");
    }
  }

  /** It says nothing of why, which would help an attacker. */
  static PsaException undecryptable() {
    return new PsaException(
        Status.INVALID_PADDING, "The ciphertext does not decrypt with this key.");
  }

  static void fits(boolean fits, KeyAttributes key, Algorithm algorithm) throws PsaException {
    if (!fits) {
      throw invalid(
          "A "
              + key.bits()
              + "-bit key of type "
              + key.type()
              + " cannot do this with "
              + algorithm
              + ". Use another key or algorithm.");
    }
  }

  /** Compares in constant time, and wipes the computed value. */
  static boolean matches(byte[] computed, byte[] given, String what) throws PsaException {
    boolean equal = MessageDigest.isEqual(computed, given);
    Secrets.wipe(computed);
    if (!equal) {
      throw mismatch(what);
    }
    return true;
  }

  static PsaException mismatch(String what) {
    return new PsaException(Status.INVALID_SIGNATURE, "The " + what + " does not match.");
  }

  static PsaException invalid(String message) {
    return new PsaException(Status.INVALID_ARGUMENT, message);
  }

  static PsaException unsupported(Algorithm algorithm) {
    return new PsaException(Status.NOT_SUPPORTED, "psa4j does not support " + algorithm + ".");
  }
}
