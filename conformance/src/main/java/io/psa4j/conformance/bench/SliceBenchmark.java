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
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.bouncycastle.crypto.AsymmetricCipherKeyPair;
import org.bouncycastle.crypto.agreement.ECDHBasicAgreement;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECDSASigner;

/** Measures the slices of interruptible operations at the smallest budget, beside Bouncy Castle. */
public final class SliceBenchmark {
  private static final int WARM_UP = 3_000;
  private static final int ROUNDS = 3_000;
  private static final int MOST_SLICES = 300;

  /** The targets, which hold for P-256. */
  private static final double LONGEST_SHARE = 0.05;

  private static final double TOTAL_RATIO = 3;

  private record Row(
      String name, Callable<InterruptibleOperation<?>> sliced, Callable<Object> oneShot) {}

  private SliceBenchmark() {}

  /** Prints a table, and exits with 1 if P-256 misses a target. */
  public static void main(String[] arguments) throws Exception {
    System.out.println(
        "| Operation | Ops | Longest slice, as a share | Total, against Bouncy Castle |");
    System.out.println("|---|---|---|---|");
    boolean met = true;
    for (int bits : new int[] {256, 384, 521}) {
      for (Row row : rows(bits)) {
        met &= measure(row) || bits != 256;
      }
    }
    System.out.println(met ? "P-256 meets its targets." : "P-256 misses a target.");
    System.exit(met ? 0 : 1);
  }

  private static List<Row> rows(int bits) throws PsaException {
    PsaCrypto crypto = PsaCrypto.create();
    Interruptibles sliced = crypto.interruptible();
    sliced.setMaxOps(1);
    Algorithm ecdsa = Algorithm.ecdsa(Algorithm.SHA_256);
    KeyAttributes attributes =
        KeyAttributes.of(KeyType.eccKeyPair(EccFamily.SECP_R1), bits)
            .withUsage(KeyUsage.SIGN_HASH, KeyUsage.VERIFY_HASH, KeyUsage.DERIVE)
            .withAlgorithm(Algorithm.ANY);
    PsaKey key = crypto.generateKey(attributes);
    byte[] hash = crypto.hash().compute(Algorithm.SHA_256, new byte[0]);
    byte[] signature = crypto.signature().signHash(key, ecdsa, hash);
    byte[] point = crypto.exportPublicKey(key);
    PsaKey publicKey = crypto.importKey(attributes.withType(attributes.type().publicKey()), point);
    byte[] peer = crypto.exportPublicKey(crypto.generateKey(attributes));

    SecureRandom random = new SecureRandom();
    ECDomainParameters domain = new ECDomainParameters(CustomNamedCurves.getByName("P-" + bits));
    ECKeyPairGenerator generator = new ECKeyPairGenerator();
    generator.init(new ECKeyGenerationParameters(domain, random));
    AsymmetricCipherKeyPair pair = generator.generateKeyPair();
    ECDSASigner signer = new ECDSASigner();
    signer.init(true, new ParametersWithRandom(pair.getPrivate(), random));
    BigInteger[] numbers = signer.generateSignature(hash);
    ECDSASigner verifier = new ECDSASigner();
    verifier.init(false, pair.getPublic());
    ECDHBasicAgreement agreement = new ECDHBasicAgreement();
    agreement.init(pair.getPrivate());

    String curve = "P-" + bits + " ";
    return List.of(
        new Row(
            curve + "sign",
            () -> sliced.signHash(key, ecdsa, hash),
            () -> signer.generateSignature(hash)),
        new Row(
            curve + "verify",
            () -> sliced.verifyHash(publicKey, ecdsa, hash, signature),
            () -> verifier.verifySignature(hash, numbers[0], numbers[1])),
        new Row(
            curve + "verify, a key's first",
            () ->
                sliced.verifyHash(
                    crypto.importKey(publicKey.attributes(), point), ecdsa, hash, signature),
            () -> {
              ECDSASigner fresh = new ECDSASigner();
              fresh.init(
                  false, new ECPublicKeyParameters(domain.getCurve().decodePoint(point), domain));
              return fresh.verifySignature(hash, numbers[0], numbers[1]);
            }),
        new Row(
            curve + "ECDH",
            () -> sliced.rawAgree(key, Algorithm.ECDH, peer),
            () ->
                agreement.calculateAgreement(
                    new ECPublicKeyParameters(domain.getCurve().decodePoint(peer), domain))),
        new Row(
            curve + "generate",
            () -> sliced.generateKey(attributes),
            () ->
                ((ECPublicKeyParameters) generator.generateKeyPair().getPublic())
                    .getQ()
                    .getEncoded(false)));
  }

  /** Takes the median at each position in the operation, of which the setup is the first. */
  private static boolean measure(Row row) throws Exception {
    long[][] slices = new long[MOST_SLICES][ROUNDS];
    long[] totals = new long[ROUNDS];
    long[] oneShots = new long[ROUNDS];
    int ops = 0;
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      int at = Math.max(0, round);
      long start = System.nanoTime();
      InterruptibleOperation<?> operation = row.sliced().call();
      long before = System.nanoTime();
      slices[0][at] = before - start;
      for (boolean done = false; !done; ) {
        done = operation.complete().isPresent();
        long after = System.nanoTime();
        slices[operation.opCount()][at] = after - before;
        before = after;
      }
      totals[at] = before - start;
      ops = operation.opCount();
      requireNonNull(row.oneShot().call());
      oneShots[at] = System.nanoTime() - before;
    }
    double longest = Arrays.stream(slices).mapToDouble(SliceBenchmark::median).max().orElseThrow();
    double share = longest / median(totals);
    double ratio = median(totals) / median(oneShots);
    System.out.printf(
        Locale.ROOT, "| %s | %d | %.1f%% | %.2f |%n", row.name(), ops, 100 * share, ratio);
    return share <= LONGEST_SHARE && ratio <= TOTAL_RATIO;
  }

  static double median(long[] samples) {
    return Arrays.stream(samples).sorted().skip(samples.length / 2).findFirst().orElseThrow();
  }
}
