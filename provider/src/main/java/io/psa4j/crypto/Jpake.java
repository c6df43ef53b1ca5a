package io.psa4j.crypto;

import io.psa4j.PsaException;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.math.ec.ECPoint;

/**
 * EC J-PAKE (RFC 8236) with Schnorr proofs (RFC 8235), hashed as Thread and Mbed TLS do it.
 *
 * <p>Each party sends three shares, each with a proof: two in round one, and one in round two.
 */
final class Jpake implements PakeProtocol.Local {
  static final List<PakeStep> STEPS =
      List.of(PakeStep.KEY_SHARE, PakeStep.ZK_PUBLIC, PakeStep.ZK_PROOF);

  private static final int ROUND_ONE = 2 * 3;
  private static final int ALL = 3 * 3;

  private final Group group;
  private final Hashes hashes;
  private final Algorithm hash;
  private final Supplier<Scalar> scalars;
  private final Parties parties;
  private final Scalar password;

  private final List<Scalar> secrets = new ArrayList<>();
  private final List<Scalar> nonces = new ArrayList<>();
  private final List<ECPoint> ours = new ArrayList<>();
  private final List<ECPoint> theirs = new ArrayList<>();
  private int sent;
  private int received;

  // The proof under way, ours or the peer's.
  private ECPoint base;
  private ECPoint commitment;

  Jpake(
      Group group,
      Hashes hashes,
      Algorithm hash,
      Supplier<Scalar> scalars,
      Parties parties,
      Scalar password) {
    this.group = group;
    this.hashes = hashes;
    this.hash = hash;
    this.scalars = scalars;
    this.parties = parties;
    this.password = password;
    this.base = group.generator();
    this.commitment = group.generator();
  }

  /**
   * A party's message of a round goes whole, and round two waits for both messages of round one.
   */
  @Override
  public boolean expects(boolean output, PakeStep step) {
    int here = output ? sent : received;
    int other = output ? received : sent;
    return here < ALL
        && STEPS.get(here % 3) == step
        && (other == ROUND_ONE || other == ALL || (other == 0 && here < ROUND_ONE));
  }

  @Override
  public Plan.Later<byte[]> output(Plan plan, PakeStep step) {
    boolean roundTwo = sent++ >= ROUND_ONE;
    if (step == PakeStep.ZK_PROOF) {
      Plan.Later<Scalar> challenge = plan.thenScalar(() -> challenge(last(ours), parties.user()));
      Plan.Later<Scalar> product = plan.thenScalar(() -> last(secrets).times(challenge.get()));
      return plan.then(() -> last(nonces).minus(product.get()).encode());
    }
    boolean share = step == PakeStep.KEY_SHARE;
    if (share) {
      plan.then(
          () ->
              base =
                  roundTwo
                      ? PakeProtocol.finite(ours.get(0).add(theirs.get(0)).add(theirs.get(1)))
                      : group.generator());
    }
    List<Scalar> kept = share ? secrets : nonces;
    plan.then(() -> kept.add(share && roundTwo ? secrets.get(1).times(password) : scalars.get()));
    Plan.Later<Scalar> scalar = () -> last(kept);
    Plan.Later<ECPoint> point =
        roundTwo
            ? group.secretSum(plan, new Group.Term(scalar, () -> base))
            : group.timesGenerator(plan, scalar);
    return plan.then(
        () -> {
          if (share) {
            ours.add(point.get());
          } else {
            commitment = point.get();
          }
          return point.get().getEncoded(false);
        });
  }

  @Override
  public void input(Plan plan, PakeStep step, byte[] bytes) throws PsaException {
    boolean roundTwo = received++ >= ROUND_ONE;
    if (step == PakeStep.KEY_SHARE) {
      plan.then(() -> theirs.add(PakeProtocol.point(group, bytes)));
      plan.then(
          () ->
              base =
                  roundTwo
                      ? PakeProtocol.finite(theirs.get(0).add(ours.get(0)).add(ours.get(1)))
                      : group.generator());
    } else if (step == PakeStep.ZK_PUBLIC) {
      plan.then(() -> commitment = PakeProtocol.point(group, bytes));
    } else {
      verify(plan, bytes, roundTwo);
    }
  }

  private void verify(Plan plan, byte[] proof, boolean roundTwo) throws PsaException {
    if (proof.length == 0 || proof.length > group.curve().privateLength()) {
      throw Checks.invalid(
          "A proof has 1 to "
              + group.curve().privateLength()
              + " bytes, not "
              + proof.length
              + ". End the exchange.");
    }
    BigInteger response = new BigInteger(1, proof);
    if (response.compareTo(group.order()) >= 0) {
      throw Checks.mismatch("peer's proof");
    }
    Plan.Later<Scalar> challenge = plan.then(() -> challenge(last(theirs), parties.peer()));
    Plan.Later<ECPoint> expected =
        group.publicSum(
            plan,
            new Group.Term(() -> Scalar.of(group.curve(), response), roundTwo ? () -> base : null),
            new Group.Term(challenge, () -> last(theirs)));
    plan.then(
        () -> {
          if (!expected.get().equals(commitment)) {
            throw Checks.mismatch("peer's proof");
          }
          return true;
        });
  }

  /** Hashes the base, the commitment, the share and the prover's name, each after its length. */
  private Scalar challenge(ECPoint share, byte[] prover) throws PsaException {
    HashOperation operation = hashes.setup(hash);
    for (byte[] part :
        List.of(
            base.getEncoded(false),
            commitment.getEncoded(false),
            share.getEncoded(false),
            prover)) {
      operation.update(ByteBuffer.allocate(Integer.BYTES).putInt(part.length).array());
      operation.update(part);
    }
    return Scalar.of(group.curve(), new BigInteger(1, operation.finish()).mod(group.order()));
  }

  @Override
  public boolean hasSecret() {
    return sent == ALL && received == ALL;
  }

  /** K = x2 (B - x2 s X4), as one sum of two terms. */
  @Override
  public Plan.Later<byte[]> secret(Plan plan) {
    Plan.Later<Scalar> x2 = () -> secrets.get(1);
    Plan.Later<Scalar> factor = plan.thenScalar(() -> x2.get().negatedTimes(secrets.get(2)));
    Plan.Later<ECPoint> key =
        group.secretSum(
            plan,
            new Group.Term(x2, () -> theirs.get(2)),
            new Group.Term(factor, () -> theirs.get(1)));
    return plan.thenSecret(() -> PakeProtocol.finite(key.get()).getEncoded(false));
  }

  private static <T> T last(List<T> list) {
    return list.get(list.size() - 1);
  }

  @Override
  public void wipe() {
    secrets.forEach(Scalar::close);
    nonces.forEach(Scalar::close);
  }
}
