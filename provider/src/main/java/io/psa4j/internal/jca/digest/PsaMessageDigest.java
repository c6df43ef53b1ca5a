package io.psa4j.internal.jca.digest;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.HashOperation;
import io.psa4j.crypto.Hashes;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.internal.spec.HashFunction;
import io.psa4j.keys.Algorithm;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.MessageDigestSpi;
import org.jspecify.annotations.Nullable;

/** A hash. It can be cloned, without which the JDK's HMAC and TLS would pass it over. */
public final class PsaMessageDigest extends MessageDigestSpi implements PsaEngine, Cloneable {
  private final Hashes hashes;
  private final Algorithm algorithm;
  private @Nullable HashOperation operation;
  private boolean updated;

  /**
   * Returns the driver's own engine where that speaks the JCA. A hash has no key and so no policy,
   * and layers above it would only add a quarter to the time of a short one.
   */
  public static MessageDigestSpi of(Backend backend, Algorithm algorithm) {
    try {
      MessageDigestSpi own = backend.drivers().jcaHash(algorithm);
      return own != null ? own : new PsaMessageDigest(backend, algorithm);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  private PsaMessageDigest(Backend backend, Algorithm algorithm) {
    this.hashes = backend.crypto().hash();
    this.algorithm = algorithm;
  }

  private HashOperation operation() throws PsaException {
    if (operation == null) {
      operation = hashes.setup(algorithm);
    }
    return operation;
  }

  @Override
  protected int engineGetDigestLength() {
    return requireNonNull(HashFunction.in(algorithm.code())).length();
  }

  @Override
  protected void engineUpdate(byte input) {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) {
    try {
      operation().update(input, offset, length);
      updated = true;
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected byte[] engineDigest() {
    try {
      byte[] hash = operation().finishAndRestart();
      updated = false;
      return hash;
    } catch (PsaException e) {
      operation = null;
      throw Failures.unchecked(e);
    }
  }

  /** The inherited method would lose the hash before it noticed that the buffer is short. */
  @Override
  protected int engineDigest(byte[] output, int offset, int length) throws DigestException {
    requireRoom(engineGetDigestLength(), length);
    return super.engineDigest(output, offset, length);
  }

  static void requireRoom(int needed, int room) throws DigestException {
    if (room < needed) {
      throw new DigestException("The hash needs " + needed + " bytes of room.");
    }
  }

  @Override
  protected void engineReset() {
    if (updated) {
      operation = null;
      updated = false;
    }
  }

  @Override
  public Object clone() throws CloneNotSupportedException {
    PsaMessageDigest copy = (PsaMessageDigest) super.clone();
    try {
      copy.operation = operation == null ? null : operation.copy();
    } catch (PsaException e) {
      throw Failures.caused(new CloneNotSupportedException(e.getMessage()), e);
    }
    return copy;
  }

  @Override
  public Object besideOthers(Others.Request request) {
    MessageDigest other =
        new Others<>(request, MessageDigest::getInstance, MessageDigest::getProvider).engine();
    return other != null ? other : this;
  }
}
