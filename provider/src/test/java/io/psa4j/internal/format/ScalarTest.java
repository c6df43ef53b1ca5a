package io.psa4j.internal.format;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ScalarTest {
  private final Random random = new Random(1);

  static Stream<Curve> weierstrass() {
    return Arrays.stream(Curve.values()).filter(Curve::isWeierstrass);
  }

  private static BigInteger value(Scalar scalar) {
    return new BigInteger(1, scalar.encode());
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void arithmeticAgreesWithBigInteger(Curve curve) {
    BigInteger n = curve.parameters().getN();
    List<BigInteger> values = new ArrayList<>(List.of(ZERO, ONE, n.shiftRight(1), n.subtract(ONE)));
    Stream.generate(() -> new BigInteger(600, random).mod(n)).limit(12).forEach(values::add);
    for (BigInteger a : values) {
      for (BigInteger b : values) {
        Scalar first = Scalar.of(curve, a);
        Scalar second = Scalar.of(curve, b);
        assertThat(value(first.times(second))).isEqualTo(a.multiply(b).mod(n));
        assertThat(value(first.negatedTimes(second))).isEqualTo(a.multiply(b).negate().mod(n));
        assertThat(value(first.minus(second))).isEqualTo(a.subtract(b).mod(n));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void bytesOfEveryLengthReduceAsBigIntegerDoes(Curve curve) {
    BigInteger n = curve.parameters().getN();
    for (int length = 0; length < 150; length++) {
      byte[] bytes = new byte[length];
      random.nextBytes(bytes);
      assertThat(value(Scalar.reduce(curve, bytes))).isEqualTo(new BigInteger(1, bytes).mod(n));
      Arrays.fill(bytes, (byte) -1);
      assertThat(value(Scalar.reduce(curve, bytes))).isEqualTo(new BigInteger(1, bytes).mod(n));
    }
    assertThat(value(Scalar.reduce(curve, n.toByteArray()))).isZero();
  }

  @ParameterizedTest
  @MethodSource("weierstrass")
  void privateKeysRunFromOneToBelowTheOrder(Curve curve) {
    BigInteger n = curve.parameters().getN();
    assertThat(
            Stream.of(ZERO, ONE, n.subtract(ONE), n, n.add(ONE))
                .map(k -> BigIntegers.asUnsignedByteArray(curve.privateLength(), k))
                .map(bytes -> Scalar.read(curve, bytes, 0).isPrivateKey()))
        .containsExactly(false, true, true, false, false);
    assertThat(Stream.generate(() -> value(Scalar.random(curve))).limit(400))
        .doesNotHaveDuplicates()
        .allMatch(k -> k.compareTo(n) < 0)
        .anyMatch(k -> k.bitLength() == n.bitLength());
  }

  @Test
  void drawingASpake2PlusKeyWipesWhatItDrew() throws Exception {
    List<byte[]> drawn = new ArrayList<>();
    byte[] key =
        Spake2pFormat.INSTANCE.draw(
            KeyAttributes.of(KeyType.spake2pKeyPair(EccFamily.SECP_R1), 256),
            length -> {
              drawn.add(BigIntegers.asUnsignedByteArray(length, ONE));
              return drawn.get(drawn.size() - 1);
            });
    assertThat(new BigInteger(1, key)).isEqualTo(ONE.shiftLeft(256).add(ONE));
    assertThat(drawn).containsExactly(new byte[40], new byte[40]);
  }
}
