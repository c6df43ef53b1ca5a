package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Drivers;
import io.psa4j.internal.driver.Primitive;
import io.psa4j.internal.format.SecretFormat;
import io.psa4j.internal.key.KeySlot;
import io.psa4j.internal.key.Policy;
import io.psa4j.internal.key.RemoteKey;
import io.psa4j.internal.spec.Fields;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;

/**
 * Message authentication codes. Computing needs {@code SIGN_MESSAGE}; checking, {@code
 * VERIFY_MESSAGE}.
 */
public final class Macs {
  /** A shorter tag can be guessed. */
  private static final int MIN_LENGTH = 4;

  private static final Set<HashFunction> BLAKE2 =
      EnumSet.range(HashFunction.BLAKE2S_HASH256, HashFunction.BLAKE2BP_HASH512);

  private final Drivers drivers;

  Macs(Drivers drivers) {
    this.drivers = drivers;
  }

  /** Returns the MAC of a message: {@code psa_mac_compute}. */
  public byte[] compute(PsaKey key, Algorithm algorithm, byte[] message) throws PsaException {
    SignOperation operation = signSetup(key, algorithm);
    operation.update(message);
    return operation.finish();
  }

  /**
   * Checks the MAC of a message in constant time: {@code psa_mac_verify}.
   *
   * @throws PsaException {@code INVALID_SIGNATURE} if it is another
   */
  public void verify(PsaKey key, Algorithm algorithm, byte[] message, byte[] mac)
      throws PsaException {
    VerifyOperation operation = verifySetup(key, algorithm);
    operation.update(message);
    operation.finish(mac);
  }

  /** Starts computing a MAC in several parts: {@code psa_mac_sign_setup}. */
  public SignOperation signSetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      return new SignOperation(slot, algorithm, remote.mac(KeyUsage.SIGN_MESSAGE, algorithm));
    }
    Primitive.Absorber engine =
        Drivers.call(prepare(slot, KeyUsage.SIGN_MESSAGE, algorithm)::start);
    int length = Fields.length(algorithm.code());
    return new SignOperation(
        slot,
        algorithm,
        engine,
        length == 0 ? (full, context) -> full : (full, context) -> Arrays.copyOf(full, length));
  }

  /** Starts checking a MAC in several parts: {@code psa_mac_verify_setup}. */
  public VerifyOperation verifySetup(PsaKey key, Algorithm algorithm) throws PsaException {
    KeySlot slot = KeySlot.of(key);
    if (slot instanceof RemoteKey remote) {
      return new VerifyOperation(slot, algorithm, remote.mac(KeyUsage.VERIFY_MESSAGE, algorithm));
    }
    Primitive.Absorber engine =
        Drivers.call(prepare(slot, KeyUsage.VERIFY_MESSAGE, algorithm)::start);
    int length = Policy.tagLength(slot.attributes().type(), algorithm);
    return new VerifyOperation(
        slot,
        algorithm,
        engine,
        (full, context, mac) -> Checks.matches(Arrays.copyOf(full, length), mac, "MAC"));
  }

  Primitive.Mac prepare(KeySlot key, KeyUsage usage, Algorithm algorithm) throws PsaException {
    return key.use(drivers, Primitive.Mac.class, usage, algorithm, Macs::fit);
  }

  static void fit(KeyAttributes key, Algorithm algorithm) throws PsaException {
    switch (Checks.scheme(algorithm, Algorithm.Category.MAC)) {
      case HMAC -> {
        Checks.hmacHash(algorithm);
        Checks.fits(key.type().equals(KeyType.HMAC), key, algorithm);
      }
      case BLAKE2_MAC -> {
        HashFunction hash = Checks.hash(algorithm);
        Checks.fits(
            BLAKE2.contains(hash)
                && key.type().equals(KeyType.BLAKE2)
                && key.bits() <= 8 * hash.length(),
            key,
            algorithm);
      }
      default -> Checks.fits(SecretFormat.isBlockCipherKey(key.type(), key.bits()), key, algorithm);
    }
    int length = Policy.tagLength(key.type(), algorithm);
    if (length > Policy.tagLength(key.type(), algorithm.withFullTag())) {
      throw Checks.invalid(algorithm + " is longer than the MAC that it truncates.");
    }
    if (length < MIN_LENGTH) {
      throw new PsaException(
          Status.NOT_SUPPORTED, "A MAC must keep at least " + MIN_LENGTH + " bytes.");
    }
  }
}
