package io.psa4j.internal.sliced;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.TWO;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Scalar;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.raw.Nat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class GroupTest {
  static Stream<Curve> weierstrass() {
    return Arrays.stream(Curve.values()).filter(Curve::isWeierstrass);
  }

  private static Object run(Function<Plan, Plan.Later<?>> work) throws GeneralSecurityException {
    Plan plan = new Plan();
    Plan.Later<?> result = work.apply(plan);
    while (!plan.isDone()) {
      plan.step();
    }
    return result.get();
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void blindingLeavesAtMostTwoBitsOfAScalarUnchanged(Curve curve) throws Exception {
    Group group = Group.of(curve);
    BigInteger scalar = group.order().divide(BigInteger.valueOf(7));
    BigInteger everSet = ZERO;
    BigInteger everClear = ZERO;
    for (int i = 0; i < 256; i++) {
      int[] digits =
          (int[])
              run(
                  plan -> {
                    int[] recoded =
                        group.recode(plan, () -> Scalar.of(curve, scalar), /* secret= */ true);
                    return () -> recoded;
                  });
      BigInteger bits = Nat.toBigInteger(digits.length, digits);
      everSet = everSet.or(bits);
      everClear = everClear.or(bits.not());
    }
    BigInteger scalarBits = ONE.shiftLeft(group.order().bitLength()).subtract(ONE);
    assertThat(scalarBits.andNot(everSet.and(everClear)).bitCount()).isLessThanOrEqualTo(2);
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void extremeScalarsAndTermsThatCancelOrCoincideSumRightly(Curve curve) throws Exception {
    Group group = Group.of(curve);
    BigInteger n = group.order();
    ECPoint g = group.generator();
    for (BigInteger k : List.of(ZERO, ONE, n.subtract(TWO), n.subtract(ONE))) {
      assertThat(run(plan -> group.timesGenerator(plan, () -> Scalar.of(curve, k))))
          .isEqualTo(g.multiply(k));
      assertThat(run(plan -> group.timesSecretPoint(plan, () -> Scalar.of(curve, k), g::twice)))
          .isEqualTo(g.twice().multiply(k));
      Group.Term first = new Group.Term(() -> Scalar.of(curve, k), null);
      for (ECPoint point : List.of(g, g.negate())) {
        Group.Term second = new Group.Term(() -> Scalar.of(curve, k), () -> point);
        ECPoint sum = g.add(point).multiply(k);
        assertThat(run(plan -> group.secretSum(plan, first, second))).isEqualTo(sum);
        assertThat(run(plan -> group.publicSum(plan, first, second))).isEqualTo(sum);
      }
    }
  }
}
