package io.psa4j.conformance.platform;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.support.Secrets;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import javax.crypto.spec.SecretKeySpec;

/**
 * Measures what more writers add, in a directory and in a PostgreSQL of its own. Every writer is in
 * a child JVM, each way of writing has a store to itself, and the ways take turns, so that a slow
 * spell of the machine falls on all of them.
 */
public final class WritersBenchmark {
  private static final int WARM_UPS = 12;
  private static final int ROUNDS = 9;
  private static final long ROUND_NANOS = 500_000_000;

  private record Way(int processes, int threads, double target) {}

  private static final List<Way> WAYS =
      List.of(new Way(1, 1, 1), new Way(1, 8, 3), new Way(4, 1, 1));

  /** What is added: 64 bytes in Internal Trusted Storage, or an AES key through the KeyStore. */
  private enum Change {
    OBJECT,
    KEY
  }

  private WritersBenchmark() {}

  /**
   * Prints a table, and exits with 1 if a target is missed. With "directory" it needs no server.
   */
  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("psa4j-bench");
    boolean met = true;
    try {
      System.out.println(
          "| Store | Anchor | Change | One thread | Eight threads | Four processes |");
      System.out.println("|---|---|---|--:|--:|--:|");
      Callable<String> directory = () -> Files.createTempDirectory(folder, "place").toString();
      for (Change change : Change.values()) {
        met &= row("Directory | Directory", folder, directory, directory, change);
      }
      if (!List.of(arguments).contains("directory")) {
        try (InstalledPostgres server = Postgres.installed()) {
          server.set("synchronous_commit", "on");
          server.set("wal_writer_delay", "200ms");
          Callable<String> database = () -> server.url(server.newDatabase());
          for (Change change : Change.values()) {
            met &= row("PostgreSQL | Directory", folder, database, directory, change);
            met &= row("PostgreSQL | PostgreSQL", folder, database, database, change);
          }
        }
      }
    } finally {
      ServerAccount.delete(folder);
    }
    System.out.println(met ? "Every target is met." : "A target is missed.");
    System.exit(met ? 0 : 1);
  }

  private static boolean row(
      String name, Path folder, Callable<String> store, Callable<String> anchor, Change change)
      throws Exception {
    List<List<Process>> writers = new ArrayList<>();
    try {
      for (Way way : WAYS) {
        Map<String, String> places = Map.of("PSA_STORE", store.call(), "PSA_ANCHOR", anchor.call());
        Node.of(folder, places.get("PSA_STORE"), places.get("PSA_ANCHOR")).open().close();
        List<Process> processes = new ArrayList<>();
        writers.add(processes);
        for (int i = 0; i < way.processes(); i++) {
          processes.add(start(folder, places, change, way.threads()));
        }
      }
      double[][] rates = new double[WAYS.size()][ROUNDS];
      for (int round = -WARM_UPS; round < ROUNDS; round++) {
        for (int way = 0; way < WAYS.size(); way++) {
          // Each of several processes gets as much work to warm up on as one alone.
          for (int turn = 0; turn < (round < 0 ? WAYS.get(way).processes() : 1); turn++) {
            rates[way][Math.max(0, round)] = rate(writers.get(way));
          }
        }
      }
      StringBuilder line =
          new StringBuilder("| " + name + " | " + (change == Change.KEY ? "A key" : "An object"));
      boolean met = true;
      for (int way = 0; way < WAYS.size(); way++) {
        double ratio = median(rates[way]) / median(rates[0]);
        line.append(String.format(Locale.ROOT, " | %,.0f", median(rates[way])));
        line.append(way == 0 ? "" : String.format(Locale.ROOT, " (%.2f)", ratio));
        met &= ratio >= WAYS.get(way).target();
      }
      System.out.println(line + " |");
      return met;
    } finally {
      writers.forEach(
          processes -> processes.forEach(each -> each.destroyForcibly().onExit().join()));
    }
  }

  private static double median(double[] rates) {
    return Arrays.stream(rates).sorted().toArray()[rates.length / 2];
  }

  private static Process start(Path folder, Map<String, String> places, Change change, int threads)
      throws IOException {
    List<String> command =
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC",
            "-cp",
            System.getProperty("java.class.path"),
            Writing.class.getName(),
            change.name(),
            "" + threads);
    Map<String, String> variables = new HashMap<>(places);
    variables.put("PSA_ROOT_KEY", "file:" + folder.resolve("root.key"));
    return Programs.prepare(folder, variables, command)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  private static double rate(List<Process> processes) throws IOException {
    long start = System.nanoTime();
    for (Process process : processes) {
      process.getOutputStream().write(1);
      process.getOutputStream().flush();
    }
    long changes = 0;
    for (Process process : processes) {
      changes += new DataInputStream(process.getInputStream()).readLong();
    }
    return changes * 1e9 / (System.nanoTime() - start);
  }

  /** Writes for one round at each byte that it reads, and answers with the number of changes. */
  public static final class Writing {
    private Writing() {}

    public static void main(String[] arguments) throws Exception {
      Callable<Object> change =
          Change.valueOf(arguments[0]) == Change.KEY ? addingKeys() : addingObjects();
      int count = Integer.parseInt(arguments[1]);
      ExecutorService threads = Executors.newFixedThreadPool(count);
      DataOutputStream out = new DataOutputStream(System.out);
      while (System.in.read() >= 0) {
        long start = System.nanoTime();
        Callable<Long> round =
            () -> {
              long changes = 0;
              for (; System.nanoTime() - start < ROUND_NANOS; changes++) {
                change.call();
              }
              return changes;
            };
        long total = 0;
        for (Future<Long> each : threads.invokeAll(Collections.nCopies(count, round))) {
          total += each.get();
        }
        out.writeLong(total);
        out.flush();
      }
      threads.shutdown();
    }

    private static Callable<Object> addingObjects() throws PsaException {
      InternalTrustedStorage storage =
          InternalTrustedStorage.of(PsaStore.open(Settings.defaults(), null));
      byte[] value = Secrets.random(64);
      return () -> {
        storage.set(ThreadLocalRandom.current().nextLong() | 1, value);
        return storage;
      };
    }

    private static Callable<Object> addingKeys() throws Exception {
      KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider());
      keys.load(null, null);
      return () -> {
        keys.setKeyEntry(
            "key" + ThreadLocalRandom.current().nextLong(),
            new SecretKeySpec(Secrets.random(32), "AES"),
            null,
            null);
        return keys;
      };
    }
  }
}
