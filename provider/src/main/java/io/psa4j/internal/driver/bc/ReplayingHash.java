package io.psa4j.internal.driver.bc;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.driver.Primitive;
import java.io.ByteArrayOutputStream;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.jspecify.annotations.Nullable;

/**
 * An engine for the digests that Bouncy Castle cannot copy: Ascon-Hash256, BLAKE2sp and BLAKE2bp.
 *
 * <p>It holds the input back until there is a whole stretch of it, so an engine within its first
 * stretch is copied by copying that. Whole stretches also avoid BLAKE2bp's {@code update}, which
 * overruns its buffer when it is given pieces of other lengths.
 */
final class ReplayingHash implements Primitive.HashEngine {
  static final int STRETCH = 64 << 10;

  private final Supplier<Digest> source;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private @Nullable Digest digest;

  ReplayingHash(Supplier<Digest> source) {
    this.source = source;
  }

  @Override
  public void update(byte[] input, int offset, int length) {
    for (int done = 0; done < length; ) {
      if (held.size() == STRETCH) {
        flush();
      }
      int count = Math.min(length - done, STRETCH - held.size());
      held.write(input, offset + done, count);
      done += count;
    }
  }

  private Digest flush() {
    if (digest == null) {
      digest = source.get();
    }
    digest.update(held.toByteArray(), 0, held.size());
    held.reset();
    return digest;
  }

  @Override
  public byte[] finish() {
    byte[] hash = BcHashes.finish(flush());
    digest = null;
    return hash;
  }

  @Override
  public ReplayingHash copy() throws PsaException {
    if (digest != null) {
      throw new PsaException(
          Status.NOT_SUPPORTED,
          "This hash can be copied only within its first 64 KiB of input. Hash the input twice.");
    }
    ReplayingHash copy = new ReplayingHash(source);
    copy.held.writeBytes(held.toByteArray());
    return copy;
  }
}
