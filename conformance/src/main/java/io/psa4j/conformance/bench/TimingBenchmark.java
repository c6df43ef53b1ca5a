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
  private static final int SAMPLES = 100_000;

  /** For the rows that take milliseconds. */
  private static final int FEWER_SAMPLES = 10_000;

  /** Secrets are prepared a batch ahead, so that preparing one does not colour its own time. */
  private static final int BATCH = 1_000;

  /** The shares of the fastest samples that are compared, since pauses swamp the slowest. */
  private static final double[] CROPS = {0.5, 0.9, 0.99};

  private static final X9ECParameters CURVE = CustomNamedCurves.getByName("P-256");
  private static final SecureRandom RANDOM = new SecureRandom();

  interface Subject {
    /** Returns the work to time. */
    Callable<Object> prepare(BigInteger secret) throws PsaException;
  }

  private record Case(String key, String name, int samples, Subject subject) {}

  private TimingBenchmark() {}

  /**
   * Prints a table. An absolute t above 4.5 shows a difference.
   *
   * @param arguments the starts of the keys of the rows to run, or none for all; and {@code
   *     --brief} for one batch of samples, which shows only that a row works
   */
  public static void main(String[] arguments) throws Exception {
    List<String> starts = new ArrayList<>(List.of(arguments));
    boolean brief = starts.remove("--brief");
    List<Case> cases = cases();
    List<String> keys = cases.stream().map(Case::key).toList();
    if (!starts.stream().allMatch(start -> keys.stream().anyMatch(key -> key.startsWith(start)))) {
      System.err.println("Usage: conformance/bench timing [--brief] [the start of a row's key]...");
      System.err.println("The keys are " + String.join(", ", keys) + ".");
      System.exit(2);
    }
    System.out.println("| Operation | Samples | t, for the secret 1 | t, for an ordinary secret |");
    System.out.println("|---|---|---|---|");
    for (Case row : cases) {
      if (starts.isEmpty() || starts.stream().anyMatch(row.key()::startsWith)) {
        print(row, brief ? BATCH : row.samples());
      }
    }
  }

  private static List<Case> cases() throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    Interruptibles sliced = crypto.interruptible();
    byte[] peer = CURVE.getG().multiply(randomScalar()).getEncoded(false);
    byte[] hash = crypto.hash().compute(Algorithm.SHA_256, new byte[0]);
    Algorithm ecdsa = Algorithm.deterministicEcdsa(Algorithm.SHA_256);
    PakeSubjects pake = new PakeSubjects(crypto, peer);
    return List.of(
        new Case(
            "ecdh",
            "ECDH",
            SAMPLES,
            withKey(crypto, key -> sliced.rawAgree(key, Algorithm.ECDH, peer))),
        new Case("export", "Public-key export", SAMPLES, withKey(crypto, sliced::exportPublicKey)),
        new Case(
            "ecdsa",
            "Deterministic ECDSA",
            SAMPLES,
            withKey(crypto, key -> sliced.signHash(key, ecdsa, hash))),
        new Case("pake-client", "SPAKE2+ client, a replayed share", FEWER_SAMPLES, pake::client),
        new Case("pake-server", "SPAKE2+ server, a replayed share", FEWER_SAMPLES, pake::server),
        new Case("pake-passcode", "SPAKE2+ passcode reduction", SAMPLES, PakeSubjects::reduction),
        new Case("pake-jpake-setup", "J-PAKE password reduction", SAMPLES, pake::jpakeSetup),
        new Case(
            "pake-jpake-round",
            "J-PAKE round two, after a replayed round one",
            FEWER_SAMPLES,
            pake::jpakeRoundTwo),
        new Case(
            "control",
            "Control: a multiplication that is meant for public scalars",
            SAMPLES,
            secret -> () -> CURVE.getCurve().decodePoint(peer).multiply(secret)));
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

  private static void print(Case row, int samples) throws Exception {
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %.1f | %.1f |%n",
        row.name(),
        samples,
        compare(row.subject(), samples, BigInteger.ONE),
        compare(row.subject(), samples, randomScalar()));
  }

  /** Returns the largest absolute t over the crops. */
  private static double compare(Subject subject, int samples, BigInteger fixed) throws Exception {
    int warmUp = Math.max(BATCH, samples / 20);
    long[] times = new long[warmUp + samples];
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
    return largestT(
        Arrays.copyOfRange(times, warmUp, times.length),
        Arrays.copyOfRange(isFixed, warmUp, times.length));
  }

  private static double largestT(long[] times, boolean[] isFixed) {
    long[] sorted = Arrays.stream(times).sorted().toArray();
    return Arrays.stream(CROPS)
        .map(
            crop -> {
              long limit = sorted[(int) (crop * sorted.length)];
              return Math.abs(
                  welch(select(times, isFixed, true, limit), select(times, isFixed, false, limit)));
            })
        .filter(t -> !Double.isNaN(t))
        .max()
        .orElseThrow();
  }

  private static double[] select(long[] times, boolean[] isFixed, boolean wanted, long limit) {
    return IntStream.range(0, times.length)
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
