package io.psa4j.ps;

import io.psa4j.PsaException;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.testing.Folder;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.function.LongConsumer;

/** Writes numbered objects and reports each once the store has acknowledged it. */
final class Writer {
  private Writer() {}

  /** Takes the folder, the client id, the first uid and the last. */
  public static void main(String[] arguments) throws PsaException {
    write(
        Folder.open(Path.of(arguments[0])).forClient(Integer.parseInt(arguments[1])),
        Long.parseLong(arguments[2]),
        Long.parseLong(arguments[3]),
        uid -> System.out.print(uid + "\n"));
  }

  static void write(PsaStore store, long first, long last, LongConsumer acknowledge)
      throws PsaException {
    SecureStorage its = Api.ITS.on(store);
    SecureStorage ps = Api.PS.on(store);
    for (long uid = first; uid <= last; uid++) {
      its.set(uid, value(uid));
      ps.set(uid, value(uid));
      // Replacing something large keeps erasure and compaction going.
      (uid % 2 == 0 ? its : ps).set(-1, new byte[20_000]);
      acknowledge.accept(uid);
    }
  }

  static byte[] value(long uid) {
    return ByteBuffer.allocate(40).putLong(uid).array();
  }
}
