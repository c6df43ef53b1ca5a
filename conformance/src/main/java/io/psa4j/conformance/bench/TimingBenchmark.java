package io.psa4j.conformance.bench;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.crypto.InterruptibleOperation;
import io.psa4j.crypto.Interruptibles;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.EccFamily;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.bouncycastle.asn1.x9.X9ECParameters;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.util.BigIntegers;

/**
 * Compares the time that P-256 operations take with one fixed secret and with random ones, by
 * Welch's t, as in Reparaz, Balasch and Verbauwhede, "Dude, is my code constant time?" (2017).
 */
public final class TimingBenchmark {
  private static final int WARM_UP = 5_000;
  private static final int SAMPLES = 100_000;

  /** Secrets are prepared a batch ahead, so that preparing one does not colour its own time. */
  private static final int BATCH = 1_000;

  /** The shares of the fastest samples that are compared, since pauses swamp the slowest. */
  private static final double[] CROPS = {0.5, 0.9, 0.99};

  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("P-256");
  private static final SecureRandom RANDOM = new SecureRandom();

  private interface Subject {
    /** Returns the work to time. */
    Callable<Object> prepare(BigInteger secret) throws PsaException;
  }

  private TimingBenchmark() {}

  /** Prints a table. An absolute t above 4.5 shows a difference. */
  public static void main(String[] arguments) throws Exception {
    PsaCrypto crypto = PsaCrypto.create();
    Interruptibles sliced = crypto.interruptible();
    byte[] peer = CURVE.getG().multiply(randomScalar()).getEncoded(false);
    byte[] hash = crypto.hash().compute(Algorithm.SHA_256, new byte[0]);
    Algorithm ecdsa = Algorithm.deterministicEcdsa(Algorithm.SHA_256);

    System.out.println("| Operation | t, for the secret 1 | t, for an ordinary secret |");
    System.out.println("|---|---|---|");
    print("ECDH", withKey(crypto, key -> sliced.rawAgree(key, Algorithm.ECDH, peer)));
    print("Public-key export", withKey(crypto, sliced::exportPublicKey));
    print("Deterministic ECDSA", withKey(crypto, key -> sliced.signHash(key, ecdsa, hash)));
    print(
        "Control: a multiplication that is meant for public scalars",
        secret -> () -> CURVE.getCurve().decodePoint(peer).multiply(secret));
  }

  private interface Start {
    InterruptibleOperation<byte[]> with(PsaKey key) throws PsaException;
  }

  private static Subject withKey(PsaCrypto crypto, Start start) {
    KeyAttributes attributes =
        KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), 256)
            .withUsage(KeyUsage.SIGN_HASH, KeyUsage.DERIVE)
            .withAlgorithm(Algorithm.ANY);
    return secret ->
        start.with(crypto.importKey(attributes, BigIntegers.asUnsignedByteArray(32, secret)))
            ::finish;
  }

  private static void print(String name, Subject subject) throws Exception {
    System.out.printf(
        Locale.ROOT,
        "| %s | %.1f | %.1f |%n",
        name,
        compare(subject, BigInteger.ONE),
        compare(subject, randomScalar()));
  }

  /** Returns the largest absolute t over the crops. */
  private static double compare(Subject subject, BigInteger fixed) throws Exception {
    long[] times = new long[WARM_UP + SAMPLES];
    boolean[] isFixed = new boolean[times.length];
    for (int first = 0; first < times.length; first += BATCH) {
      List<Callable<Object>> batch = new ArrayList<>();
      for (int i = first; i < first + BATCH; i++) {
        isFixed[i] = RANDOM.nextBoolean();
        BigInteger random = randomScalar();
        batch.add(subject.prepare(isFixed[i] ? fixed : random));
      }
      for (int i = 0; i < BATCH; i++) {
        Callable<Object> work = batch.get(i);
        long start = System.nanoTime();
        requireNonNull(work.call());
        times[first + i] = System.nanoTime() - start;
      }
    }
    long[] sorted = Arrays.stream(times).skip(WARM_UP).sorted().toArray();
    return Arrays.stream(CROPS)
        .map(
            crop -> {
              long limit = sorted[(int) (crop * SAMPLES)];
              return Math.abs(
                  welch(select(times, isFixed, true, limit), select(times, isFixed, false, limit)));
            })
        .filter(t -> !Double.isNaN(t))
        .max()
        .orElseThrow();
  }

  private static double[] select(long[] times, boolean[] isFixed, boolean wanted, long limit) {
    return IntStream.range(WARM_UP, times.length)
        .filter(i -> isFixed[i] == wanted && times[i] <= limit)
        .mapToDouble(i -> times[i])
        .toArray();
  }

  private static double welch(double[] a, double[] b) {
    return (mean(a) - mean(b)) / Math.sqrt(variance(a) / a.length + variance(b) / b.length);
  }

  private static double mean(double[] samples) {
    return Arrays.stream(samples).average().orElse(Double.NaN);
  }

  private static double variance(double[] samples) {
    double mean = mean(samples);
    return Arrays.stream(samples).map(x -> (x - mean) * (x - mean)).sum() / (samples.length - 1);
  }

  private static BigInteger randomScalar() {
    return BigIntegers.createRandomInRange(
        BigInteger.ONE, CURVE.getN().subtract(BigInteger.ONE), RANDOM);
  }
}
