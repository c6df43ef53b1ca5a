package io.psa4j.conformance.vectors.mbed;

import static io.psa4j.Status.BAD_STATE;
import static io.psa4j.Status.INVALID_ARGUMENT;
import static io.psa4j.Status.INVALID_SIGNATURE;
import static io.psa4j.Status.NOT_SUPPORTED;
import static io.psa4j.conformance.vectors.Bytes.flipped;
import static io.psa4j.conformance.vectors.Checks.SUCCESS;
import static io.psa4j.conformance.vectors.Checks.check;
import static io.psa4j.conformance.vectors.Checks.same;
import static io.psa4j.keys.KeyUsage.DERIVE;
import static io.psa4j.keys.KeyUsage.SIGN_HASH;
import static io.psa4j.keys.KeyUsage.VERIFY_HASH;

import io.psa4j.PsaException;
import io.psa4j.conformance.vectors.Checks;
import io.psa4j.conformance.vectors.Rule;
import io.psa4j.conformance.vectors.Trial;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.crypto.Interruptibles;
import io.psa4j.crypto.Operation;
import io.psa4j.crypto.Sizes;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.PsaKey;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The test functions on interruptible operations. */
final class InterruptibleFunctions {
  /** A key, an algorithm and a hash. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Job(Material material, Algorithm algorithm, byte[] hash) {
    Checks.Call<InterruptibleOperation<byte[]>> signing(Trial t) throws PsaException {
      PsaKey key = material.load(t, algorithm, SIGN_HASH);
      return () -> t.crypto().interruptible().signHash(key, algorithm, hash);
    }

    Checks.Call<InterruptibleOperation<Boolean>> verifying(Trial t, byte[] signature)
        throws PsaException {
      PsaKey key = material.load(t, algorithm, VERIFY_HASH);
      return () -> t.crypto().interruptible().verifyHash(key, algorithm, hash, signature);
    }

    Job with(byte[] otherHash) {
      return new Job(material, algorithm, otherHash);
    }
  }

  private static final KeyAttributes P256 =
      KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256)
          .withUsage(DERIVE)
          .withAlgorithm(Algorithm.ECDH);

  private InterruptibleFunctions() {}

  private static byte[] sign(Trial t, Job job, long maxOps) throws PsaException {
    Slices.budget(t, maxOps);
    return Slices.complete(t, job.signing(t).run());
  }

  static void signHashInterruptible(Trial t, Job job, byte[] signature, long maxOps)
      throws PsaException {
    same(signature, sign(t, job, maxOps));
  }

  static void signVerifyHashInterruptible(Trial t, Job job, long maxOps) throws PsaException {
    verifyHashInterruptible(t, job, sign(t, job, maxOps), maxOps);
  }

  static void verifyHashInterruptible(Trial t, Job job, byte[] signature, long maxOps)
      throws PsaException {
    verifyHashFailInterruptible(t, job, signature, SUCCESS, SUCCESS, maxOps);
    if (job.hash.length > 0) {
      verifyHashFailInterruptible(
          t, job.with(flipped(job.hash, 0)), signature, SUCCESS, INVALID_SIGNATURE.code(), maxOps);
    }
  }

  static void signHashFailInterruptible(
      Trial t, Job job, int size, int startStatus, int status, long maxOps) throws PsaException {
    Slices.budget(t, maxOps);
    // Mbed TLS finds out only later that an algorithm names no hash.
    boolean early =
        startStatus == SUCCESS
            && status == INVALID_ARGUMENT.code()
            && job.algorithm.hash().equals(Algorithm.NONE);
    InterruptibleOperation<byte[]> operation =
        t.attempt(t.instead(startStatus, Rule.EARLY_REFUSAL, early, status), job.signing(t));
    if (operation != null) {
      t.expect(status, () -> t.into(size, Slices.complete(t, operation)));
    } else if (!early) {
      same(BAD_STATE.code(), status);
    }
  }

  static void verifyHashFailInterruptible(
      Trial t, Job job, byte[] signature, int startStatus, int status, long maxOps)
      throws PsaException {
    Slices.budget(t, maxOps);
    InterruptibleOperation<Boolean> operation = t.attempt(startStatus, job.verifying(t, signature));
    if (operation != null) {
      t.expect(status, () -> same(true, Slices.complete(t, operation)));
    } else {
      same(BAD_STATE.code(), status);
    }
  }

  /** Checks that an operation can be closed before, during and after its work, and is then dead. */
  private static <T> void aborts(Trial t, Checks.Call<InterruptibleOperation<T>> start)
      throws PsaException {
    Slices.budget(t, 1);
    List<States.Step<InterruptibleOperation<T>>> steps = List.of(InterruptibleOperation::complete);
    States.inactiveAfter(t, start, Operation::close, steps);
    States.inactiveAfter(t, start, InterruptibleOperation::finish, steps);
    States.inactiveAfter(
        t,
        start,
        operation -> {
          check(operation.complete().isEmpty(), "more than one op of work");
          operation.close();
        },
        steps);
  }

  static void interruptibleSignverifyHashStateTest(Trial t, Job job) throws PsaException {
    aborts(t, job.signing(t));
    aborts(t, job.verifying(t, sign(t, job, Slices.UNLIMITED)));
  }

  static void generateKeyIopInit(Trial t) throws PsaException {
    aborts(t, () -> t.crypto().interruptible().generateKey(P256));
  }

  static void exportPublicKeyIopInit(Trial t) throws PsaException {
    aborts(t, () -> t.crypto().interruptible().exportPublicKey(t.crypto().generateKey(P256)));
  }

  static void keyAgreementIopInit(Trial t) throws PsaException {
    PsaKey key = t.crypto().generateKey(P256);
    aborts(
        t,
        () ->
            t.crypto()
                .interruptible()
                .agree(
                    key,
                    Algorithm.ECDH,
                    t.crypto().exportPublicKey(key),
                    AgreementFunctions.SECRET));
  }

  /** The caller's arrays may change once an operation has started. */
  static void interruptibleSignverifyHashEdgecaseTests(Trial t, Job job) throws PsaException {
    byte[] hash = job.hash.clone();
    InterruptibleOperation<byte[]> signing = job.with(hash).signing(t).run();
    Arrays.fill(hash, (byte) 0);
    byte[] signature = Slices.complete(t, signing);
    hash = job.hash.clone();
    InterruptibleOperation<Boolean> verifying = job.with(hash).verifying(t, signature).run();
    Arrays.fill(hash, (byte) 0);
    Arrays.fill(signature, (byte) 0);
    same(true, Slices.complete(t, verifying));
  }

  static void interruptibleSignverifyHashOpsTests(Trial t, Job job) throws PsaException {
    same(InterruptibleOperation.UNLIMITED, t.crypto().interruptible().maxOps());
    same(0xbeef, Slices.budget(t, 0xbeef).maxOps());
    byte[] signature = sign(t, job, 1);
    counts(t, job.signing(t));
    counts(t, job.verifying(t, signature));
  }

  /** Checks that raising the budget on the way changes no count. */
  private static <T> void counts(Trial t, Checks.Call<InterruptibleOperation<T>> start)
      throws PsaException {
    Slices.budget(t, 1);
    InterruptibleOperation<T> slow = start.run();
    Slices.complete(t, slow);
    InterruptibleOperation<T> hurried = start.run();
    check(hurried.complete().isEmpty(), "more than one op of work");
    hurried.setMaxOps(InterruptibleOperation.UNLIMITED);
    check(hurried.complete().isPresent(), "the rest in one call");
    same(slow.opCount(), hurried.opCount());
  }

  static void keyAgreementInterruptible(
      Trial t, Algorithm algorithm, Material material, byte[] peer, byte[] secret, long maxOps)
      throws PsaException {
    PsaKey key = material.load(t, algorithm, DERIVE);
    same(secret.length, Sizes.agreementLength(key.attributes()));
    same(
        secret,
        t.crypto()
            .exportKey(
                Slices.complete(
                    t,
                    Slices.budget(t, maxOps)
                        .agree(key, algorithm, peer, AgreementFunctions.SECRET))));
  }

  static void iopExportPublicKey(Trial t, KeyFunctions.Order order, long maxOps, int status)
      throws PsaException {
    Interruptibles interruptibles = Slices.budget(t, maxOps);
    PsaKey key = t.crypto().generateKey(order.attributes());
    if (status == SUCCESS && order.type().eccFamily().equals(Optional.of(EccFamily.MONTGOMERY))) {
      t.refuses(NOT_SUPPORTED, () -> interruptibles.exportPublicKey(key));
      throw Rule.WEIERSTRASS_ONLY.skip();
    }
    InterruptibleOperation<byte[]> operation =
        t.attempt(status, () -> interruptibles.exportPublicKey(key));
    if (operation != null) {
      byte[] exported = Slices.complete(t, operation);
      same(t.crypto().exportPublicKey(key), exported);
      PsaKey alone = t.key(order.type().publicKey(), exported, Algorithm.NONE);
      same(exported, Slices.complete(t, interruptibles.exportPublicKey(alone), false));
    }
  }
}
