package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BUFFER_TOO_SMALL;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.conformance.vectors.Bytes.EMPTY;
import static io.psa4j.conformance.vectors.Bytes.hex;
import static io.psa4j.conformance.vectors.Bytes.slice;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.atMost;
import static io.psa4j.conformance.vectors.Checks.same;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Bytes;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.HashOperation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import java.util.List;

/** The test functions on hashes. */
final class HashFunctions {
  private static final byte[] SHA_256_OF_NOTHING =
      hex("e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855");

  private static final List<States.Step<HashOperation>> STEPS =
      List.of(
          op -> op.update(EMPTY),
          HashOperation::finish,
          op -> op.verify(SHA_256_OF_NOTHING),
          HashOperation::copy);

  private HashFunctions() {}

  private static HashOperation fed(Trial t, Algorithm algorithm, byte[] input) throws PsaException {
    HashOperation operation = t.crypto().hash().setup(algorithm);
    operation.update(input);
    return operation;
  }

  private static HashOperation fresh(Trial t) throws PsaException {
    return t.crypto().hash().setup(Algorithm.SHA_256);
  }

  static void hashFinish(Trial t, Algorithm algorithm, byte[] input, byte[] hash)
      throws PsaException {
    same(hash, fed(t, algorithm, input).finish());
  }

  static void hashVerify(Trial t, Algorithm algorithm, byte[] input, byte[] hash)
      throws PsaException {
    fed(t, algorithm, input).verify(hash);
  }

  static void hashMultiPart(Trial t, Algorithm algorithm, byte[] input, byte[] hash)
      throws PsaException {
    for (int split = 0; split <= input.length; split++) {
      HashOperation original = fed(t, algorithm, slice(input, 0, split));
      List<HashOperation> both = List.of(original, original.copy());
      for (HashOperation operation : both) {
        operation.update(input, split, input.length - split);
      }
      for (HashOperation operation : both) {
        same(hash, operation.finish());
      }
    }
  }

  static void hashSetup(Trial t, Algorithm algorithm, int status) {
    t.expect(
        status,
        () ->
            same(t.crypto().hash().compute(algorithm, EMPTY).length, Sizes.hashLength(algorithm)));
    t.expect(status, () -> t.crypto().hash().setup(algorithm).close());
  }

  static void hashFail(Trial t, Algorithm algorithm, int status) {
    hashSetup(t, algorithm, status);
    hashCompareFail(t, algorithm, EMPTY, new byte[64], status);
  }

  static void hashComputeFail(Trial t, Algorithm algorithm, byte[] input, int size, int status)
      throws PsaException {
    t.expect(status, () -> t.into(size, t.crypto().hash().compute(algorithm, input)));
    t.expect(status, () -> t.into(size, fed(t, algorithm, input).finish()));
    if (status == BUFFER_TOO_SMALL.code()) {
      atMost(Sizes.hashLength(algorithm) - 1, size);
    }
  }

  static void hashCompareFail(Trial t, Algorithm algorithm, byte[] input, byte[] hash, int status) {
    t.expect(status, () -> t.crypto().hash().compare(algorithm, input, hash));
    t.expect(status, () -> fed(t, algorithm, input).verify(hash));
  }

  static void hashComputeCompare(Trial t, Algorithm algorithm, byte[] input, byte[] hash)
      throws PsaException {
    same(hash.length, Sizes.hashLength(algorithm));
    same(hash, t.crypto().hash().compute(algorithm, input));
    hashFinish(t, algorithm, input, hash);
    hashCompareFail(t, algorithm, input, hash, SUCCESS);
    for (byte[] wrong : Bytes.nearMisses(hash)) {
      hashCompareFail(t, algorithm, input, wrong, INVALID_SIGNATURE.code());
    }
  }

  static void hashOperationInit(Trial t) throws PsaException {
    States.inactiveAfter(t, () -> fresh(t), HashOperation::close, STEPS);
  }

  static void hashBadOrder(Trial t) throws PsaException {
    hashOperationInit(t);
    States.inactiveAfter(t, () -> fresh(t), HashOperation::finish, STEPS);
    States.inactiveAfter(t, () -> fresh(t), op -> op.verify(SHA_256_OF_NOTHING), STEPS);
  }

  static void hashVerifyBadArgs(Trial t) throws PsaException {
    for (byte[] wrong : Bytes.nearMisses(SHA_256_OF_NOTHING)) {
      States.lastFails(t, INVALID_SIGNATURE, () -> fresh(t), List.of(op -> op.verify(wrong)));
    }
  }

  static void hashFinishBadArgs(Trial t) throws PsaException {
    hashComputeFail(
        t, Algorithm.SHA_256, EMPTY, SHA_256_OF_NOTHING.length - 1, BUFFER_TOO_SMALL.code());
  }

  /** A copy is always a new operation, so only the source's side of this applies. */
  static void hashCloneSourceState(Trial t) throws PsaException {
    HashOperation source = fresh(t);
    source.copy().close();
    same(SHA_256_OF_NOTHING, source.copy().finish());
    same(SHA_256_OF_NOTHING, source.finish());
  }

  static void hashCloneTargetState(Trial t) throws PsaException {
    same(SHA_256_OF_NOTHING, fresh(t).copy().finish());
    States.inactiveAfter(t, () -> fresh(t), HashOperation::finish, List.of(HashOperation::copy));
    States.inactiveAfter(t, () -> fresh(t), HashOperation::close, List.of(HashOperation::copy));
  }
}
