package io.psa4j.internal.jca.digest;

import io.psa4j.PsaException;
import io.psa4j.crypto.XofOperation;
import io.psa4j.crypto.Xofs;
import io.psa4j.internal.jca.common.Backend;
import io.psa4j.internal.jca.common.Failures;
import io.psa4j.internal.jca.common.Others;
import io.psa4j.internal.jca.common.PsaEngine;
import io.psa4j.keys.Algorithm;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.MessageDigestSpi;
import org.jspecify.annotations.Nullable;

/** An Ascon XOF as a digest of 32 bytes, as Bouncy Castle has it. */
public final class XofDigest extends MessageDigestSpi implements PsaEngine {
  private static final int LENGTH = 32;

  private final Xofs xofs;
  private final Algorithm algorithm;
  private @Nullable XofOperation operation;

  public XofDigest(Backend backend, Algorithm algorithm) {
    this.xofs = backend.crypto().xof();
    this.algorithm = algorithm;
  }

  private XofOperation operation() throws PsaException {
    if (operation == null) {
      operation = xofs.setup(algorithm);
    }
    return operation;
  }

  @Override
  protected int engineGetDigestLength() {
    return LENGTH;
  }

  @Override
  protected void engineUpdate(byte input) {
    engineUpdate(new byte[] {input}, 0, 1);
  }

  @Override
  protected void engineUpdate(byte[] input, int offset, int length) {
    try {
      operation().update(input, offset, length);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    }
  }

  @Override
  protected byte[] engineDigest() {
    try (XofOperation finished = operation()) {
      return finished.output(LENGTH);
    } catch (PsaException e) {
      throw Failures.unchecked(e);
    } finally {
      engineReset();
    }
  }

  @Override
  protected int engineDigest(byte[] output, int offset, int length) throws DigestException {
    PsaMessageDigest.requireRoom(LENGTH, length);
    return super.engineDigest(output, offset, length);
  }

  @Override
  protected void engineReset() {
    operation = null;
  }

  @Override
  public Object besideOthers(Others.Request request) {
    MessageDigest other =
        new Others<>(request, MessageDigest::getInstance, MessageDigest::getProvider).engine();
    return other != null ? other : this;
  }
}
