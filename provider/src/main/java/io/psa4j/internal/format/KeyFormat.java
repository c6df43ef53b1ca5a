package io.psa4j.internal.format;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.support.BouncyCastle;
import io.psa4j.internal.support.Secrets;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.List;
import org.bouncycastle.util.BigIntegers;

/** What is valid for one family of key types. */
public interface KeyFormat {
  /**
   * Returns the format of a type.
   *
   * @throws PsaException {@code NOT_SUPPORTED} if there is none
   */
  static KeyFormat of(KeyType type) throws PsaException {
    if (type.equals(KeyType.NONE)) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The attributes state no key type. Give one.");
    }
    // One by one, so that a symmetric key loads none of the others.
    if (SecretFormat.INSTANCE.covers(type)) {
      return SecretFormat.INSTANCE;
    }
    try {
      for (KeyFormat format :
          List.of(
              EccFormat.INSTANCE,
              RsaFormat.INSTANCE,
              DhFormat.INSTANCE,
              PostQuantumFormat.INSTANCE,
              StatefulFormat.INSTANCE,
              Spake2pFormat.INSTANCE)) {
        if (format.covers(type)) {
          return format;
        }
      }
    } catch (LinkageError | SecurityException e) {
      throw BouncyCastle.explain(e);
    }
    throw new PsaException(
        Status.NOT_SUPPORTED, "psa4j does not support keys of type " + type + ".");
  }

  /** A stream of uniform bytes, random or derived. */
  interface Source {
    byte[] next(int length) throws PsaException;

    /** Returns a number from 1 to {@code bound - 1} by testing candidates, as SP 800-56A says. */
    default byte[] nextBelow(BigInteger bound) throws PsaException {
      int length = (bound.bitLength() + 7) / 8;
      while (true) {
        byte[] bytes = next(length);
        bytes[0] = (byte) (bytes[0] & (0xff >> (8 * length - bound.bitLength())));
        BigInteger candidate = new BigInteger(1, bytes).add(BigInteger.ONE);
        Secrets.wipe(bytes);
        if (candidate.compareTo(bound) < 0) {
          return BigIntegers.asUnsignedByteArray(length, candidate);
        }
      }
    }

    static Source of(SecureRandom random) {
      return length -> {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
      };
    }
  }

  boolean covers(KeyType type);

  /** Refuses a size in bits that the type cannot have. */
  void checkSize(KeyType type, int bits) throws PsaException;

  /** Checks a key's bytes, and returns a canonical copy with its size filled in. */
  KeyData parse(KeyAttributes attributes, byte[] data) throws PsaException;

  /** Makes a key of a checked size from a stream, by the specification's method for the type. */
  default byte[] draw(KeyAttributes attributes, Source source) throws PsaException {
    throw new PsaException(
        Status.NOT_SUPPORTED,
        "A key of type " + attributes.type() + " cannot be derived. Generate or import it.");
  }

  /** Returns the most bytes that a key of a checked size has. */
  default int exportLength(KeyAttributes key) {
    return key.bits() / 8;
  }
}
