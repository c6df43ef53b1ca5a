package io.psa4j.internal.sliced;

import io.psa4j.internal.format.Curve;
import io.psa4j.internal.format.Scalar;
import io.psa4j.internal.support.Secrets;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.math.ec.ECLookupTable;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.math.raw.Nat;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/**
 * Scalar multiplication on a Weierstrass curve, as steps of a {@link Plan}. The point arithmetic is
 * Bouncy Castle's; only the walk over the scalar is here. Thread-safe.
 *
 * <p>A secret scalar first gets a random multiple of the order added, which also makes it odd. An
 * odd number is a sum of powers of two that each count +1 or -1, so no digit is zero: every step
 * doubles and adds alike, and takes its addend from a table that is read whole.
 */
public final class Group {
  private static final int WINDOW = 4;
  private static final int ENTRIES = 1 << WINDOW;
  private static final int LEAST_BLINDING_WORDS = 2;

  /** A public multiple of the generator takes two windows at a time, from a larger table. */
  private static final int WIDE = 2 * WINDOW;

  private static final Map<Curve, Group> GROUPS = new ConcurrentHashMap<>();

  /**
   * A scalar and the point that it multiplies, where null is the generator. The point must be
   * public or used only once: its table is normalized, and so is the same each time.
   */
  public record Term(Plan.Later<Scalar> scalar, Plan.@Nullable Later<ECPoint> point) {}

  private final Curve curve;
  private final X9ECParameters parameters;
  private final int[] order;
  private final int blindingWords;

  /** How many windows a blinded scalar has, and an unblinded one that was only made odd. */
  private final int secretWindows;

  private final int publicWindows;
  private final ECLookupTable generatorWindow;
  private final ECLookupTable generatorComb;
  private final ECLookupTable generatorWide;

  private Group(Curve curve) {
    this.curve = curve;
    this.parameters = curve.parameters();
    int bits = parameters.getN().bitLength();
    this.order = Nat.fromBigInteger(bits, parameters.getN());
    this.blindingWords = blindingWords(parameters.getN());
    this.secretWindows = (bits + 32 * blindingWords + WINDOW - 1) / WINDOW;
    this.publicWindows = 2 * ((bits + WIDE) / WIDE);
    this.generatorWindow = generatorTable(1);
    this.generatorComb = generatorTable(secretWindows);
    this.generatorWide =
        table(
            Stream.iterate(generator(), odd -> odd.add(generator().twice()))
                .limit(1 << (WIDE - 1))
                .toArray(ECPoint[]::new));
  }

  /**
   * A multiple of the order repeats the order's runs of equal bits, each shortened by the factor's
   * length, and what is left of a run hides nothing. So the factor spans the longest run.
   */
  private static int blindingWords(BigInteger order) {
    int longest = 0;
    int run = 0;
    for (int i = 1; i < order.bitLength(); i++) {
      run = order.testBit(i) == order.testBit(i - 1) ? run + 1 : 0;
      longest = Math.max(longest, run);
    }
    return Math.max(LEAST_BLINDING_WORDS, (longest + 31) / 32);
  }

  /** Returns a curve's group. The first call for a curve builds three small tables. */
  public static Group of(Curve curve) {
    return GROUPS.computeIfAbsent(curve, Group::new);
  }

  public Curve curve() {
    return curve;
  }

  public BigInteger order() {
    return parameters.getN();
  }

  public ECPoint generator() {
    return parameters.getG();
  }

  /** Returns a number from 1 to the order less 1. */
  public BigInteger randomScalar() {
    return BigIntegers.createRandomInRange(
        BigInteger.ONE, order().subtract(BigInteger.ONE), Secrets.random());
  }

  public byte[] encode(BigInteger scalar) {
    return BigIntegers.asUnsignedByteArray(curve.privateLength(), scalar);
  }

  /** Multiplies the generator by a secret. The result is normalized, as all here are. */
  public Plan.Later<ECPoint> timesGenerator(Plan plan, Plan.Later<Scalar> scalar) {
    Plan.Later<ECPoint> product = comb(plan, scalar);
    return plan.then(() -> product.get().normalize());
  }

  /** The result is not normalized. */
  private Plan.Later<ECPoint> comb(Plan plan, Plan.Later<Scalar> scalar) {
    int[] digits = recode(plan, scalar, /* secret= */ true);
    ECPoint[] sum = {parameters.getCurve().getInfinity()};
    plan.repeat(
        secretWindows,
        i ->
            sum[0] =
                sum[0]
                    .twice()
                    .add(
                        generatorComb.lookup(
                            digit(digits, secretWindows - 1 - i, secretWindows, WINDOW))));
    return () -> sum[0];
  }

  /**
   * Multiplies a point that is a lasting secret, by Coron's point blinding: k P = k (P + r G) - k r
   * G. The point takes part in one addition, where the random Z of r G scales its coordinates.
   */
  public Plan.Later<ECPoint> timesSecretPoint(
      Plan plan, Plan.Later<Scalar> scalar, Plan.Later<ECPoint> point) {
    Plan.Later<Scalar> r = plan.thenScalar(() -> Scalar.random(curve));
    Plan.Later<ECPoint> mask = comb(plan, r);
    Plan.Later<ECPoint> masked = plan.then(() -> mask.get().add(point.get()));
    Plan.Later<Scalar> excess = plan.thenScalar(() -> scalar.get().negatedTimes(r.get()));
    return secretSum(plan, new Term(scalar, masked), new Term(excess, null));
  }

  /** Sums the terms, whose scalars are secret. */
  public Plan.Later<ECPoint> secretSum(Plan plan, Term... terms) {
    return sum(plan, /* secret= */ true, terms);
  }

  /** Sums the terms, whose scalars are public and so need no blinding. */
  public Plan.Later<ECPoint> publicSum(Plan plan, Term... terms) {
    return sum(plan, /* secret= */ false, terms);
  }

  private Plan.Later<ECPoint> sum(Plan plan, boolean secret, Term[] terms) {
    List<int[]> digits = new ArrayList<>();
    List<Plan.Later<ECLookupTable>> tables = new ArrayList<>();
    for (Term term : terms) {
      digits.add(recode(plan, term.scalar(), secret));
      tables.add(term.point() == null ? () -> generatorWindow : table(plan, term.point()));
    }
    int windows = secret ? secretWindows : publicWindows;
    ECPoint[] sum = {parameters.getCurve().getInfinity()};
    plan.repeat(
        windows,
        i -> {
          sum[0] = sum[0].timesPow2(WINDOW);
          for (int t = 0; t < terms.length; t++) {
            int first = WINDOW * (windows - 1 - i);
            if (secret || terms[t].point() != null) {
              ECLookupTable table = tables.get(t).get();
              int digit = digit(digits.get(t), first, 1, WINDOW);
              sum[0] = sum[0].add(secret ? table.lookup(digit) : table.lookupVar(digit));
            } else if (first % WIDE == 0) {
              sum[0] = sum[0].add(generatorWide.lookupVar(digit(digits.get(t), first, 1, WIDE)));
            }
          }
        });
    return plan.then(() -> sum[0].normalize());
  }

  /** Returns the bits of an odd equivalent of the scalar, in which 1 counts +1 and 0 counts -1. */
  int[] recode(Plan plan, Plan.Later<Scalar> scalar, boolean secret) {
    int length = order.length + blindingWords + 1;
    int[] digits = plan.secret(length);
    int top = WINDOW * (secret ? secretWindows : publicWindows) - 1;
    plan.then(
        () -> {
          int[] k = scalar.get().words(length);
          int[] multiple = new int[blindingWords];
          if (secret) {
            ByteBuffer.wrap(Secrets.random(4 * blindingWords)).asIntBuffer().get(multiple);
          }
          // The order is odd, so an odd multiple of it makes an even scalar odd.
          multiple[0] = (multiple[0] & ~1) | (~k[0] & 1);
          Nat.mul(multiple, 0, blindingWords, order, 0, order.length, digits, 0);
          Nat.addTo(length, k, digits);
          Nat.shiftDownBit(length, digits, 0);
          digits[top >> 5] |= 1 << top;
          Arrays.fill(k, 0);
          Arrays.fill(multiple, 0);
          return digits;
        });
    return digits;
  }

  /** Gathers a window's bits, which lie a stride apart. */
  private static int digit(int[] digits, int first, int stride, int width) {
    int digit = 0;
    for (int j = 0; j < width; j++) {
      int position = first + j * stride;
      digit |= ((digits[position >> 5] >>> position) & 1) << j;
    }
    return digit;
  }

  /** Builds the table of a point's odd multiples from -15 to 15. */
  private Plan.Later<ECLookupTable> table(Plan plan, Plan.Later<ECPoint> point) {
    ECPoint[] positive = new ECPoint[ENTRIES / 2];
    Plan.Later<ECPoint> twice = plan.then(() -> point.get().twice());
    plan.repeat(
        positive.length,
        i -> positive[i] = i == 0 ? point.get() : positive[i - 1].add(twice.get()));
    return plan.then(() -> table(positive));
  }

  /**
   * Entry v is the sum of +1 or -1 times the generator doubled {@code j * stride} times, by v's bit
   * j.
   */
  private ECLookupTable generatorTable(int stride) {
    ECPoint[] positive = new ECPoint[ENTRIES / 2];
    Arrays.fill(positive, parameters.getCurve().getInfinity());
    ECPoint tooth = generator();
    for (int j = 0; j < WINDOW; j++) {
      tooth = j == 0 ? tooth : tooth.timesPow2(stride);
      for (int i = 0; i < positive.length; i++) {
        positive[i] =
            (((positive.length + i) >> j) & 1) == 1
                ? positive[i].add(tooth)
                : positive[i].subtract(tooth);
      }
    }
    return table(positive);
  }

  /** Takes the upper half of a table. The entry for a digit's complement is its negative. */
  private ECLookupTable table(ECPoint[] positive) {
    parameters.getCurve().normalizeAll(positive);
    ECPoint[] entries = new ECPoint[2 * positive.length];
    for (int i = 0; i < positive.length; i++) {
      entries[positive.length + i] = positive[i];
      entries[positive.length - 1 - i] = positive[i].negate();
    }
    return parameters.getCurve().createCacheSafeLookupTable(entries, 0, entries.length);
  }
}
