package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.keys.KeyUsage.DERIVE;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.FixedScalars;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.PakeRole;
import io.psa4j.crypto.PakeSuite;
import io.psa4j.crypto.ThreadJpake;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.util.List;

/** The test functions on Mbed TLS's own J-PAKE, whose messages are those of {@link ThreadJpake}. */
final class ThreadFunctions {
  enum Side {
    MBEDTLS_ECJPAKE_CLIENT(PakeRole.CLIENT, 0x01, 0x61),
    MBEDTLS_ECJPAKE_SERVER(PakeRole.SERVER, 0x61, 0xc1);

    private final PakeRole role;
    private final int first;
    private final int second;

    Side(PakeRole role, int first, int second) {
      this.role = role;
      this.first = first;
      this.second = second;
    }

    /** The messages fit this side's two scalars. No password or nonce bears on reading them. */
    ThreadJpake start(Trial t) throws Exception {
      PsaKey password = t.key(KeyType.PASSWORD, ascii("any"), PakeSuite.THREAD.algorithm(), DERIVE);
      return FixedScalars.thread(
          t.crypto(),
          password,
          role,
          List.of(scalar(first), BigInteger.TWO, scalar(second), BigInteger.TEN));
    }

    /** The bytes of each scalar count up from the first, and skip one before the last. */
    private static BigInteger scalar(int start) {
      byte[] bytes = new byte[32];
      for (int i = 0; i < bytes.length; i++) {
        bytes[i] = (byte) (start + i);
      }
      return new BigInteger(1, bytes).add(BigInteger.ONE);
    }
  }

  private ThreadFunctions() {}

  static void readRoundOne(Trial t, Side side, byte[] message, int status) throws Exception {
    boolean early = status == INVALID_SIGNATURE.code() && isCutShort(message);
    read(
        t,
        side.start(t),
        message,
        t.instead(status, Rule.EARLY_REFUSAL, early, INVALID_ARGUMENT.code()));
  }

  /** Round one has six fields, each after a byte that gives its length. */
  private static boolean isCutShort(byte[] message) {
    int end = 0;
    for (int field = 0; field < 6; field++) {
      end += 1 + (end < message.length ? Byte.toUnsignedInt(message[end]) : 0);
    }
    return end > message.length;
  }

  static void readRoundTwoCli(Trial t, byte[] message, int status) throws Exception {
    read(
        t,
        afterRoundOne(Side.MBEDTLS_ECJPAKE_CLIENT.start(t), Side.MBEDTLS_ECJPAKE_SERVER.start(t)),
        message,
        status);
  }

  static void readRoundTwoSrv(Trial t, byte[] message, int status) throws Exception {
    read(
        t,
        afterRoundOne(Side.MBEDTLS_ECJPAKE_SERVER.start(t), Side.MBEDTLS_ECJPAKE_CLIENT.start(t)),
        message,
        status);
  }

  private static ThreadJpake afterRoundOne(ThreadJpake party, ThreadJpake peer)
      throws PsaException {
    party.writeRound();
    party.readRound(peer.writeRound());
    return party;
  }

  private static void read(Trial t, ThreadJpake party, byte[] message, int status) {
    if (!t.expect(status, () -> party.readRound(message))) {
      t.refuses(BAD_STATE, party::writeRound);
    }
  }
}
