package io.psa4j.crypto;

import static io.psa4j.testing.Support.assertStatus;
import static io.psa4j.testing.Support.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class InterruptibleTest {
  private static final Algorithm ECDSA = Algorithm.ecdsa(Algorithm.SHA_256);
  private static final Algorithm DETERMINISTIC = Algorithm.deterministicEcdsa(Algorithm.SHA_256);
  private static final byte[] HASH = bytes(32, 1);

  private final PsaCrypto crypto = PsaCrypto.create();
  private final Interruptibles sliced = crypto.interruptible();

  private static KeyAttributes on(Curve curve) {
    return KeyAttributes.of(KeyType.eccKeyPair(curve.family()), curve.bits())
        .withUsage(KeyUsage.SIGN_HASH, KeyUsage.VERIFY_HASH, KeyUsage.DERIVE, KeyUsage.EXPORT)
        .withAlgorithm(Algorithm.ANY);
  }

  static Stream<Curve> weierstrass() {
    return Arrays.stream(Curve.values()).filter(Curve::isWeierstrass);
  }

  /** Completes an operation, checking that each slice but the last does exactly its budget. */
  static <T> T drive(InterruptibleOperation<T> operation, int budget) throws PsaException {
    operation.setMaxOps(budget);
    while (true) {
      int before = operation.opCount();
      Optional<T> result = operation.complete();
      int done = operation.opCount() - before;
      if (result.isPresent()) {
        assertThat(done).isBetween(1, budget);
        return result.get();
      }
      assertThat(done).isEqualTo(budget);
    }
  }

  private void assertAllMatchOneShot(Curve curve, int budget) throws PsaException {
    PsaKey key = drive(sliced.generateKey(on(curve)), budget);
    PsaKey again = crypto.importKey(on(curve), crypto.exportKey(key));
    byte[] point = crypto.exportPublicKey(again);
    assertThat(crypto.exportPublicKey(key)).isEqualTo(point);
    assertThat(drive(sliced.exportPublicKey(again), budget)).isEqualTo(point);

    byte[] signature = crypto.signature().signHash(key, DETERMINISTIC, HASH);
    assertThat(drive(sliced.signHash(key, DETERMINISTIC, HASH), budget)).isEqualTo(signature);
    crypto
        .signature()
        .verifyHash(key, ECDSA, HASH, drive(sliced.signHash(key, ECDSA, HASH), budget));
    PsaKey half = crypto.importKey(on(curve).withType(on(curve).type().publicKey()), point);
    assertThat(drive(sliced.verifyHash(half, ECDSA, HASH, signature), budget)).isTrue();
    assertThat(drive(sliced.verifyHash(key, ECDSA, HASH, signature), budget)).isTrue();

    byte[] peer = crypto.exportPublicKey(crypto.generateKey(on(curve)));
    PsaKey shared =
        drive(
            sliced.agree(
                key,
                Algorithm.ECDH,
                peer,
                KeyAttributes.of(KeyType.RAW_DATA).withUsage(KeyUsage.EXPORT)),
            budget);
    assertThat(crypto.exportKey(shared))
        .isEqualTo(crypto.keyAgreement().raw(key, Algorithm.ECDH, peer));
  }

  @Test
  void everyBudgetGivesTheOneShotResults() throws Exception {
    PsaKey key = crypto.generateKey(on(Curve.P256));
    InterruptibleOperation<Boolean> longest =
        sliced.verifyHash(key, ECDSA, HASH, crypto.signature().signHash(key, ECDSA, HASH));
    longest.finish();
    for (int budget = 1; budget <= longest.opCount() + 1; budget++) {
      assertAllMatchOneShot(Curve.P256, budget);
    }
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void everyCurveGivesTheOneShotResults(Curve curve) throws Exception {
    assertAllMatchOneShot(curve, 1);
    assertAllMatchOneShot(curve, InterruptibleOperation.UNLIMITED);
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void extremeScalarsAreRightAndTakeAsManyOpsAsAnyOther(Curve curve) throws Exception {
    BigInteger n = curve.parameters().getN();
    byte[] peer = crypto.exportPublicKey(crypto.generateKey(on(curve)));
    Set<List<Integer>> counts = new HashSet<>();
    for (BigInteger scalar :
        List.of(
            BigInteger.ONE,
            BigInteger.TWO,
            BigInteger.valueOf(30),
            BigInteger.ONE.shiftLeft(n.bitLength() - 1),
            n.shiftRight(1),
            n.subtract(BigInteger.TWO),
            n.subtract(BigInteger.ONE))) {
      PsaKey key = crypto.importKey(on(curve), Group.of(curve).encode(scalar));
      var export = sliced.exportPublicKey(key);
      var agreement = sliced.rawAgree(key, Algorithm.ECDH, peer);
      var signing = sliced.signHash(key, DETERMINISTIC, HASH);
      assertThat(export.finish()).isEqualTo(crypto.exportPublicKey(key));
      assertThat(agreement.finish())
          .isEqualTo(crypto.keyAgreement().raw(key, Algorithm.ECDH, peer));
      assertThat(signing.finish()).isEqualTo(crypto.signature().signHash(key, DETERMINISTIC, HASH));
      counts.add(List.of(export.opCount(), agreement.opCount(), signing.opCount()));
    }
    assertThat(counts).hasSize(1);
  }

  @Test
  void messageComesInPiecesBeforeTheFirstSlice() throws Exception {
    PsaKey key =
        crypto.generateKey(
            on(Curve.P256).withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.VERIFY_MESSAGE));
    InterruptibleMessageOperation<byte[]> signing = sliced.signMessage(key, DETERMINISTIC);
    signing.update(HASH, 0, 5);
    signing.update(HASH, 5, 27);
    byte[] signature = drive(signing, 7);
    assertThat(signature).isEqualTo(crypto.signature().signMessage(key, DETERMINISTIC, HASH));
    InterruptibleMessageOperation<Boolean> verifying = sliced.verifyMessage(key, ECDSA, signature);
    verifying.update(HASH);
    assertThat(verifying.finish()).isTrue();

    sliced.setMaxOps(0);
    InterruptibleMessageOperation<byte[]> late = sliced.signMessage(key, ECDSA);
    assertThat(late.complete()).isEmpty();
    assertThat(late.opCount()).isEqualTo(1);
    assertStatus(Status.BAD_STATE, () -> late.update(HASH));
    assertStatus(Status.NOT_PERMITTED, () -> sliced.signHash(key, ECDSA, HASH));
    assertThat(PsaCrypto.create().interruptible().maxOps())
        .isEqualTo(InterruptibleOperation.UNLIMITED);
  }

  @Test
  void badInputGetsTheOneShotStatusAndEndsTheOperation() throws Exception {
    PsaKey key = crypto.generateKey(on(Curve.P256));
    byte[] ones = new byte[64];
    Arrays.fill(ones, (byte) -1);
    for (byte[] signature :
        List.of(new byte[64], ones, crypto.signature().signHash(key, ECDSA, new byte[32]))) {
      InterruptibleOperation<Boolean> operation = sliced.verifyHash(key, ECDSA, HASH, signature);
      assertStatus(Status.INVALID_SIGNATURE, operation::finish);
      assertStatus(Status.BAD_STATE, operation::complete);
    }
    assertStatus(Status.INVALID_SIGNATURE, () -> sliced.verifyHash(key, ECDSA, HASH, new byte[63]));
    assertStatus(Status.INVALID_ARGUMENT, () -> sliced.signHash(key, ECDSA, new byte[31]));
    byte[] offCurve = crypto.exportPublicKey(key);
    offCurve[64] ^= 1;
    assertStatus(Status.INVALID_ARGUMENT, () -> sliced.rawAgree(key, Algorithm.ECDH, offCurve));
    assertStatus(Status.NOT_SUPPORTED, () -> sliced.generateKey(on(Curve.X25519)));
    assertStatus(
        Status.NOT_SUPPORTED,
        () -> sliced.signMessage(crypto.generateKey(on(Curve.ED25519)), Algorithm.PURE_EDDSA));
  }

  @Test
  void checkThatDiesOfAnErrorIsNotSkippedByTheNextSlice() {
    Plan plan = new Plan();
    plan.then(
        () -> {
          throw new StackOverflowError();
        });
    InterruptibleOperation<Boolean> operation =
        new InterruptibleOperation<>(null, plan, () -> true, 1, succeeded -> {});
    assertThatThrownBy(operation::complete).isInstanceOf(StackOverflowError.class);
    assertStatus(Status.BAD_STATE, operation::complete);
  }

  @Test
  void destroyingTheKeyFailsTheNextSlice() throws Exception {
    PsaKey key = crypto.generateKey(on(Curve.P256));
    sliced.setMaxOps(5);
    InterruptibleOperation<byte[]> operation = sliced.signHash(key, ECDSA, HASH);
    assertThat(operation.complete()).isEmpty();
    crypto.destroyKey(key);
    assertStatus(Status.INVALID_HANDLE, operation::complete);
  }

  @Test
  void persistentKeyExistsOnlyAfterTheLastOp(@TempDir Path temp) throws Exception {
    try (PsaStore store = PsaStore.open(Support.settings(temp), Support.password())) {
      PsaCrypto stored = PsaCrypto.of(store);
      InterruptibleOperation<PsaKey> whole =
          stored.interruptible().generateKey(on(Curve.P256).withId(1));
      assertThat(drive(whole, 10)).isEqualTo(stored.key(1));

      InterruptibleOperation<PsaKey> aborted =
          stored.interruptible().generateKey(on(Curve.P256).withId(2));
      aborted.setMaxOps(whole.opCount() - 1);
      assertThat(aborted.complete()).isEmpty();
      aborted.close();
      assertStatus(Status.BAD_STATE, aborted::complete);
      assertStatus(Status.INVALID_HANDLE, () -> stored.key(2));
    }
  }

  @Test
  void operationMovesBetweenThreads() throws Exception {
    PsaKey key = crypto.generateKey(on(Curve.P384));
    sliced.setMaxOps(9);
    InterruptibleOperation<byte[]> operation = sliced.signHash(key, DETERMINISTIC, HASH);
    List<ExecutorService> threads =
        List.of(Executors.newSingleThreadExecutor(), Executors.newSingleThreadExecutor());
    Optional<byte[]> signature = Optional.empty();
    for (int turn = 0; signature.isEmpty(); turn++) {
      signature = threads.get(turn % 2).submit(operation::complete).get();
    }
    threads.forEach(ExecutorService::shutdown);
    assertThat(signature.get()).isEqualTo(crypto.signature().signHash(key, DETERMINISTIC, HASH));
  }
}
