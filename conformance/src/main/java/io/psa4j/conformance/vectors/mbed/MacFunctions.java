package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.ascii;
import static io.psa4j.conformance.vectors.Bytes.hex;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.SIGN_HASH;
import static io.psa4j.keys.KeyUsage.VERIFY_HASH;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Bytes;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.InputOperation;
import io.psa4j.crypto.Macs;
import io.psa4j.crypto.SignOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.crypto.VerifyOperation;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.util.List;

/** The test functions on MACs. */
final class MacFunctions {
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final Material KEY = new Material(KeyType.HMAC, hex("aa".repeat(32)));

  private MacFunctions() {}

  private static <T extends InputOperation> T fed(T operation, List<byte[]> pieces)
      throws PsaException {
    for (byte[] piece : pieces) {
      operation.update(piece);
    }
    return operation;
  }

  static void hmac(Trial t, Algorithm hash, String input, byte[] mac) throws PsaException {
    macSign(t, KEY, Algorithm.hmac(hash), ascii(input), mac);
    macVerify(t, KEY, Algorithm.hmac(hash), ascii(input), mac);
  }

  static void macSetup(Trial t, Material material, Algorithm algorithm, int status)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, SIGN_HASH);
    // A refusal must not be remembered as a success.
    for (int i = 0; i < 2; i++) {
      t.expect(status, () -> t.crypto().mac().signSetup(key, algorithm).close());
    }
  }

  static void macSign(Trial t, Material material, Algorithm algorithm, byte[] input, byte[] mac)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, SIGN_HASH);
    same(mac.length, Sizes.macLength(key.attributes(), algorithm));
    same(mac, t.crypto().mac().compute(key, algorithm, input));
    same(mac, fed(t.crypto().mac().signSetup(key, algorithm), List.of(input)).finish());
  }

  static void macVerify(Trial t, Material material, Algorithm algorithm, byte[] input, byte[] mac)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, VERIFY_HASH);
    Macs macs = t.crypto().mac();
    macs.verify(key, algorithm, input, mac);
    fed(macs.verifySetup(key, algorithm), List.of(input)).finish(mac);
    for (byte[] wrong : Bytes.nearMisses(mac)) {
      t.refuses(INVALID_SIGNATURE, () -> macs.verify(key, algorithm, input, wrong));
      t.refuses(
          INVALID_SIGNATURE,
          () -> fed(macs.verifySetup(key, algorithm), List.of(input)).finish(wrong));
    }
  }

  static void macSignVerifyMulti(
      Trial t, Material material, Algorithm algorithm, byte[] input, boolean verifying, byte[] mac)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, verifying ? VERIFY_HASH : SIGN_HASH);
    for (int length = 1; length <= Math.max(1, input.length); length++) {
      for (boolean withEmpty : List.of(false, true)) {
        List<byte[]> pieces = Bytes.pieces(input, length, withEmpty);
        if (verifying) {
          fed(t.crypto().mac().verifySetup(key, algorithm), pieces).finish(mac);
        } else {
          same(mac, fed(t.crypto().mac().signSetup(key, algorithm), pieces).finish());
        }
      }
    }
  }

  static void macOperationInit(Trial t) throws PsaException {
    inactiveAfter(t, SignOperation::close, VerifyOperation::close);
  }

  /** Signing and verifying have a class each, so neither can be ended as the other. */
  static void macBadOrder(Trial t) throws PsaException {
    macOperationInit(t);
    byte[] mac = t.crypto().mac().compute(KEY.load(t, HMAC, SIGN_HASH), HMAC, EMPTY);
    inactiveAfter(t, SignOperation::finish, op -> op.finish(mac));
  }

  private static void inactiveAfter(
      Trial t, States.Step<SignOperation> signEnding, States.Step<VerifyOperation> verifyEnding)
      throws PsaException {
    PsaKey key = KEY.load(t, HMAC, SIGN_HASH, VERIFY_HASH);
    States.inactiveAfter(
        t,
        () -> t.crypto().mac().signSetup(key, HMAC),
        signEnding,
        List.of(op -> op.update(EMPTY), SignOperation::finish));
    States.inactiveAfter(
        t,
        () -> t.crypto().mac().verifySetup(key, HMAC),
        verifyEnding,
        List.of(op -> op.update(EMPTY), op -> op.finish(new byte[32])));
  }
}
