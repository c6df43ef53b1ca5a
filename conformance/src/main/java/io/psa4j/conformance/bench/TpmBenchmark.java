package io.psa4j.conformance.bench;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Measures a store on a TPM beside one on files. It writes to the TPM about 130 times. */
public final class TpmBenchmark {
  private static final int WARM_UP = 10;
  private static final int ROUNDS = 51;

  private interface Step {
    void run() throws PsaException;
  }

  private TpmBenchmark() {}

  /** Prints a table for the TPM behind the TCTI string that is its argument. */
  public static void main(String[] arguments) throws IOException, PsaException {
    if (arguments.length != 1) {
      System.err.println("Usage: conformance/bench tpm TCTI");
      System.exit(2);
    }
    String tpm = "tpm:" + arguments[0];
    Path folder = Files.createTempDirectory("psa4j-bench");
    try {
      String files = folder.resolve("anchor").toString();
      String keyFile = "file:" + Files.write(folder.resolve("key"), Secrets.random(32));
      System.out.println("| Anchor | Root key | Open and read once | Commit | Read |");
      System.out.println("|---|---|---|---|---|");
      measure("Directory | Key file", folder.resolve("a"), files, keyFile);
      measure("TPM | Key file", folder.resolve("b"), tpm, keyFile);
      measure("TPM | TPM", folder.resolve("c"), tpm, tpm);
    } finally {
      try (Stream<Path> all = Files.walk(folder)) {
        for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(path);
        }
      }
    }
  }

  private static void measure(String row, Path place, String anchor, String rootKey)
      throws PsaException {
    Settings settings =
        Settings.of(
            Map.of(
                "psa.store", place.toString(),
                "psa.protectedStore", place.resolve("protected").toString(),
                "psa.anchor", anchor,
                // Stated, so that the environment's cannot lead to a real store's anchor.
                "psa.anchorName", Secrets.randomId().toString(),
                "psa.rootKey", rootKey));
    try (PsaStore store = PsaStore.open(settings, null)) {
      InternalTrustedStorage storage = InternalTrustedStorage.of(store);
      double commit = median(() -> storage.set(1, new byte[64]));
      double read = median(() -> storage.get(1));
      double open =
          median(
              () -> {
                try (PsaStore again = PsaStore.open(settings, null)) {
                  InternalTrustedStorage.of(again).get(1);
                }
              });
      System.out.printf(Locale.ROOT, "| %s | %.1f | %.1f | %.2f |%n", row, open, commit, read);
    } finally {
      StoreWiring.of(settings).anchor().forget();
    }
  }

  /** Returns milliseconds. */
  private static double median(Step step) throws PsaException {
    long[] times = new long[ROUNDS];
    for (int i = -WARM_UP; i < ROUNDS; i++) {
      long start = System.nanoTime();
      step.run();
      times[Math.max(i, 0)] = System.nanoTime() - start;
    }
    Arrays.sort(times);
    return times[ROUNDS / 2] / 1e6;
  }
}
