package io.psa4j.internal.driver.bc;

import static java.util.Objects.requireNonNull;
import static org.bouncycastle.util.Arrays.concatenate;

import io.psa4j.internal.driver.SlicedPrimitive;
import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.EccFormat;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.sliced.Group;
import io.psa4j.internal.sliced.Plan;
import io.psa4j.internal.spec.Scheme;
import io.psa4j.keys.Algorithm;
import java.math.BigInteger;
import java.security.SignatureException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.signers.HMacDSAKCalculator;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** ECDSA and ECDH in steps, for keys on a Weierstrass curve. */
final class BcSliced {
  private BcSliced() {}

  private static Group groupOf(KeyData key) {
    return Group.of(requireNonNull(Curve.of(key.attributes())));
  }

  static SlicedPrimitive.@Nullable Signer signer(Algorithm algorithm, KeyData key) {
    boolean deterministic = Scheme.of(algorithm.code()) == Scheme.DETERMINISTIC_ECDSA;
    Supplier<Digest> digest = deterministic ? BcHashes.digest(algorithm) : null;
    if (deterministic && digest == null) {
      return null;
    }
    Group group = groupOf(key);
    BigInteger n = group.order();
    BigInteger d = new BigInteger(1, key.bytes());
    return (plan, hash) -> {
      Plan.Later<BigInteger> k =
          digest == null ? plan.then(group::randomScalar) : rfc6979(plan, digest, n, d, hash);
      Plan.Later<ECPoint> point =
          group.timesGenerator(plan, () -> Scalar.of(group.curve(), k.get()));
      // s = (e + r d) / k, with both sides times a random number to hide d and k from BigInteger.
      Plan.Later<BigInteger> mask = plan.then(group::randomScalar);
      Plan.Later<BigInteger> inverse =
          plan.then(() -> BigIntegers.modOddInverse(n, k.get().multiply(mask.get()).mod(n)));
      return plan.then(
          () -> {
            BigInteger r = x(point.get()).mod(n);
            BigInteger masked =
                mask.get()
                    .multiply(d)
                    .mod(n)
                    .multiply(r)
                    .add(mask.get().multiply(leftmostBits(hash.get(), n)));
            BigInteger s = masked.mod(n).multiply(inverse.get()).mod(n);
            if (r.signum() == 0 || s.signum() == 0) {
              throw new SignatureException(
                  "The nonce gave a zero, which is as likely as guessing the key.");
            }
            return concatenate(group.encode(r), group.encode(s));
          });
    };
  }

  private static Plan.Later<BigInteger> rfc6979(
      Plan plan, Supplier<Digest> digest, BigInteger n, BigInteger d, Plan.Later<byte[]> hash) {
    Plan.Later<HMacDSAKCalculator> nonces =
        plan.then(
            () -> {
              HMacDSAKCalculator calculator = new HMacDSAKCalculator(digest.get());
              calculator.init(n, d, hash.get());
              return calculator;
            });
    return plan.then(() -> nonces.get().nextK());
  }

  static SlicedPrimitive.Verifier verifier(KeyData key) {
    Group group = groupOf(key);
    BigInteger n = group.order();
    Function<Plan, Plan.Later<ECPoint>> publicPoint = publicPoint(key);
    return (plan, hash, signature) -> {
      int half = signature.length / 2;
      BigInteger r = new BigInteger(1, signature, 0, half);
      BigInteger s = new BigInteger(1, signature, half, half);
      if (r.min(s).signum() == 0 || r.max(s).compareTo(n) >= 0) {
        return plan.then(() -> false);
      }
      Plan.Later<BigInteger> w = plan.then(() -> BigIntegers.modOddInverseVar(n, s));
      Function<BigInteger, Scalar> quotient =
          number -> Scalar.of(group.curve(), number.multiply(w.get()).mod(n));
      Plan.Later<ECPoint> point =
          group.publicSum(
              plan,
              new Group.Term(() -> quotient.apply(leftmostBits(hash.get(), n)), null),
              new Group.Term(() -> quotient.apply(r), publicPoint.apply(plan)));
      return plan.then(() -> !point.get().isInfinity() && x(point.get()).mod(n).equals(r));
    };
  }

  static SlicedPrimitive.Agreement agreement(KeyData key) {
    Group group = groupOf(key);
    Scalar d = Scalar.read(group.curve(), key.bytes(), 0);
    return (plan, peer) -> {
      Plan.Later<ECPoint> theirs =
          plan.then(() -> requireNonNull(EccFormat.point(group.curve(), peer)));
      Plan.Later<ECPoint> shared = group.secretSum(plan, new Group.Term(() -> d, theirs));
      return plan.thenSecret(() -> shared.get().getAffineXCoord().getEncoded());
    };
  }

  static SlicedPrimitive.PublicHalf publicHalf(KeyData key) {
    Function<Plan, Plan.Later<ECPoint>> publicPoint = publicPoint(key);
    return plan -> {
      Plan.Later<ECPoint> point = publicPoint.apply(plan);
      return plan.then(() -> point.get().getEncoded(false));
    };
  }

  private static Function<Plan, Plan.Later<ECPoint>> publicPoint(KeyData key) {
    Group group = groupOf(key);
    if (key.type().isPublicKey()) {
      ECPoint point = requireNonNull(EccFormat.point(group.curve(), key.bytes()));
      return plan -> () -> point;
    }
    Scalar d = Scalar.read(group.curve(), key.bytes(), 0);
    return plan -> group.timesGenerator(plan, () -> d);
  }

  private static BigInteger x(ECPoint point) {
    return point.getAffineXCoord().toBigInteger();
  }

  private static BigInteger leftmostBits(byte[] hash, BigInteger order) {
    return new BigInteger(1, hash).shiftRight(Math.max(0, 8 * hash.length - order.bitLength()));
  }
}
