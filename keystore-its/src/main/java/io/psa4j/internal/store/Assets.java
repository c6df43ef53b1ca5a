package io.psa4j.internal.store;

import static java.util.Objects.requireNonNull;

import io.psa4j.Lifecycle;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.store.object.ObjectInfo;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.store.transaction.LifecycleRules;
import io.psa4j.internal.store.transaction.Transaction;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.support.Secrets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The rules that Internal Trusted Storage and Protected Storage share, for one owner in one space.
 * Flags are in their PSA encoding.
 */
public record Assets(Space space, int owner) {
  static final int WRITE_ONCE = 1;

  public ObjectName name(long uid) throws PsaException {
    if (uid == 0) {
      throw new PsaException(Status.INVALID_ARGUMENT, "The uid 0 is reserved. Use any other.");
    }
    return ObjectName.of(space, owner, uid);
  }

  public ObjectInfo existing(View view, ObjectName name) throws PsaException {
    ObjectInfo info = view.info(name);
    if (info == null) {
      throw missing(name);
    }
    return info;
  }

  public PsaException missing(ObjectName name) {
    return new PsaException(
        Status.DOES_NOT_EXIST,
        "Client %s has no object with uid %s. Check the uid, or set it first."
            .formatted(owner, Long.toUnsignedString(name.number())));
  }

  /** Every object gets full protection, so of the flags only WRITE_ONCE is kept. */
  public void set(Transaction transaction, Lifecycle state, ObjectName name, byte[] data, int flags)
      throws PsaException {
    checkMutable(transaction.info(name), state);
    transaction.put(name, data, data.length, flags & WRITE_ONCE);
  }

  public byte[] get(View view, ObjectName name, int offset, int length) throws PsaException {
    int size = existing(view, name).size();
    if (offset < 0 || offset > size || length < 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "Cannot read %s bytes at offset %s: the offset must be from 0 to the size, %s, and the length must not be negative."
              .formatted(length, offset, size));
    }
    byte[] data = requireNonNull(view.get(name));
    if (offset == 0 && length >= size) {
      return data;
    }
    try {
      return Arrays.copyOfRange(data, offset, offset + Math.min(length, size - offset));
    } finally {
      Secrets.wipe(data);
    }
  }

  public void remove(Transaction transaction, Lifecycle state, ObjectName name)
      throws PsaException {
    checkMutable(existing(transaction, name), state);
    transaction.remove(name);
  }

  public void checkMutable(@Nullable ObjectInfo info, Lifecycle state) throws PsaException {
    if (info != null && (info.flags() & WRITE_ONCE) != 0 && LifecycleRules.bindsWriteOnce(state)) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "The object with uid %s is WRITE_ONCE, so it can be neither changed nor removed. Use another uid."
              .formatted(Long.toUnsignedString(info.name().number())));
    }
  }
}
