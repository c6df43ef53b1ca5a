package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.DOES_NOT_EXIST;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_HANDLE;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.same;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.SecureStorage;
import io.psa4j.its.StorageFlag;
import java.util.EnumSet;

/** The test functions on Internal Trusted Storage. */
final class ItsFunctions {
  private ItsFunctions() {}

  private static SecureStorage storage(Trial t) throws PsaException {
    return InternalTrustedStorage.of(t.store(1));
  }

  private static void set(Trial t, int uid, int flags, byte[] data) throws PsaException {
    SecureStorage storage = storage(t);
    // Mbed TLS stores any flags. The specification has unknown ones refused.
    int known = StorageFlag.encode(EnumSet.allOf(StorageFlag.class));
    if (!t.expect(
        t.instead(SUCCESS, Rule.STORAGE_API, (flags & ~known) != 0, NOT_SUPPORTED.code()),
        () -> storage.set(uid, data, StorageFlag.decode(flags)))) {
      storage.set(uid, data);
    } else {
      same(flags, StorageFlag.encode(storage.info(uid).flags()));
    }
    same(data.length, storage.info(uid).size());
    same(data, storage.get(uid, 0, data.length));
  }

  private static void absent(Trial t, int uid) throws PsaException {
    SecureStorage storage = storage(t);
    t.refuses(DOES_NOT_EXIST, () -> storage.remove(uid));
    t.refuses(DOES_NOT_EXIST, () -> storage.info(uid));
    t.refuses(DOES_NOT_EXIST, () -> storage.get(uid, 0, 0));
  }

  static void setGetRemove(Trial t, int uid, int flags, byte[] data) throws PsaException {
    set(t, uid, flags, data);
    storage(t).remove(uid);
    absent(t, uid);
  }

  static void setOverwrite(Trial t, int uid, int firstFlags, byte[] first, int flags, byte[] data)
      throws PsaException {
    set(t, uid, firstFlags, first);
    setGetRemove(t, uid, flags, data);
  }

  static void setMultiple(Trial t, int first, int count) throws PsaException {
    for (int uid = first; uid < first + count; uid++) {
      set(t, uid, 0, ascii("object " + uid));
    }
    for (int uid = first; uid < first + count; uid++) {
      same(ascii("object " + uid), storage(t).get(uid));
      storage(t).remove(uid);
      absent(t, uid);
    }
  }

  static void nonexistent(Trial t, int uid, boolean createAndRemove) throws PsaException {
    if (createAndRemove) {
      setGetRemove(t, uid, 0, EMPTY);
    }
    absent(t, uid);
  }

  static void getAt(Trial t, int uid, byte[] data, int offset, int length, int status)
      throws PsaException {
    set(t, uid, 0, data);
    // The specification returns what there is of a range that starts within the object.
    boolean pastEnd =
        offset >= 0
            && offset <= data.length
            && length > data.length - offset
            && status == INVALID_ARGUMENT.code();
    byte[] read =
        t.attempt(
            t.instead(status, Rule.STORAGE_API, pastEnd, SUCCESS),
            () -> storage(t).get(uid, offset, length));
    if (read != null) {
      same(slice(data, offset, pastEnd ? data.length : offset + length), read);
    }
  }

  static void setFail(Trial t, int uid, byte[] data, int status) throws PsaException {
    SecureStorage storage = storage(t);
    // The Secure Storage API has no INVALID_HANDLE.
    t.expect(
        t.instead(
            status, Rule.STORAGE_API, status == INVALID_HANDLE.code(), INVALID_ARGUMENT.code()),
        () -> storage.set(uid, data));
  }
}
