package io.psa4j.conformance.bench;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/**
 * Measures commits beside plain single-row inserts on the same server, and how soon one node sees
 * another's change. It works in schemas of its own, and drops them.
 */
public final class PostgresBenchmark {
  private static final int WARM_UPS = 20;
  private static final int ROUNDS = 7;
  private static final long ROUND_NANOS = 500_000_000;
  private static final double TARGET = 0.25;
  private static final byte[] VALUE = Secrets.random(64);

  /** One writer, with connections of its own. */
  private interface Writer {
    void write(long id) throws Exception;
  }

  private final String url;
  private final String anchorUrl;
  private final Path folder;
  private final String schema = "psa4j_bench_" + HexFormat.of().formatHex(Secrets.random(6));
  private final AtomicLong ids = new AtomicLong();
  private final List<AutoCloseable> opened = new ArrayList<>();

  private PostgresBenchmark(String url, String anchorUrl, Path folder) {
    this.url = url;
    this.anchorUrl = anchorUrl;
    this.folder = folder;
  }

  /** Prints a table, and exits with 1 if one writer misses the target. */
  public static void main(String[] arguments) throws Exception {
    String url = System.getenv("BENCH_STORE");
    String anchorUrl = System.getenv("BENCH_ANCHOR");
    if (url == null || anchorUrl == null) {
      System.err.println(
          "Set BENCH_STORE and BENCH_ANCHOR to the JDBC URLs of two databases in which it may"
              + " create a schema.");
      System.exit(2);
      return;
    }
    PostgresBenchmark benchmark =
        new PostgresBenchmark(url, anchorUrl, Files.createTempDirectory("psa4j-bench"));
    boolean met;
    try {
      met = benchmark.run();
    } finally {
      benchmark.cleanUp();
    }
    System.out.println(met ? "One writer meets the target." : "One writer misses the target.");
    System.exit(met ? 0 : 1);
  }

  private boolean run() throws Exception {
    Files.write(folder.resolve("root.key"), Secrets.random(32));
    execute(
        url,
        "CREATE SCHEMA %1$s_a; CREATE SCHEMA %1$s_b; CREATE TABLE %1$s_a.plain (id bigint PRIMARY"
            + " KEY, value bytea)");
    execute(anchorUrl, "CREATE SCHEMA %1$s_b");
    Settings local = settings("_a", folder.resolve("anchor").toString());
    Settings shared = settings("_b", inSchema(anchorUrl, "_b"));

    double[] rates = medianRates(List.of(inserter(), committer(local), committer(shared)));
    System.out.println(
        "| Plain inserts a second | Commits, anchor in a file | Commits, anchor in a database |");
    System.out.println("|---|---|---|");
    System.out.printf(
        Locale.ROOT,
        "| %.0f | %.0f (%.2f) | %.0f (%.2f) |%n",
        rates[0],
        rates[1],
        rates[1] / rates[0],
        rates[2],
        rates[2] / rates[0]);
    boolean met = Math.min(rates[1], rates[2]) >= TARGET * rates[0];
    closeAll();
    System.out.printf(
        Locale.ROOT, "Longest wait to see another node's change: %.0f ms%n", longestDelay(shared));
    return met;
  }

  /** The kinds take turns, so that a slow spell of the machine falls on all of them. */
  private double[] medianRates(List<Writer> kinds) throws Exception {
    double[][] rates = new double[kinds.size()][ROUNDS];
    for (int round = -WARM_UPS; round < ROUNDS; round++) {
      for (int kind = 0; kind < kinds.size(); kind++) {
        rates[kind][Math.max(0, round)] = rate(kinds.get(kind));
      }
    }
    return Stream.of(rates)
        .mapToDouble(each -> Arrays.stream(each).sorted().toArray()[ROUNDS / 2])
        .toArray();
  }

  private double rate(Writer writer) throws Exception {
    long start = System.nanoTime();
    long first = ids.get();
    while (System.nanoTime() - start < ROUND_NANOS) {
      writer.write(ids.incrementAndGet());
    }
    return (ids.get() - first) * 1e9 / (System.nanoTime() - start);
  }

  private Writer inserter() throws SQLException {
    Connection connection = DriverManager.getConnection(inSchema(url, "_a"));
    opened.add(connection);
    PreparedStatement insert = connection.prepareStatement("INSERT INTO plain VALUES (?, ?)");
    return id -> {
      insert.setLong(1, id);
      insert.setBytes(2, VALUE);
      insert.executeUpdate();
    };
  }

  private Writer committer(Settings settings) throws PsaException {
    InternalTrustedStorage storage = InternalTrustedStorage.of(open(settings));
    return id -> storage.set(id, VALUE);
  }

  private PsaStore open(Settings settings) throws PsaException {
    PsaStore store = PsaStore.open(settings, null);
    opened.add(store);
    return store;
  }

  /**
   * Instances in one JVM tell each other of a commit, so the writer is a process. Each change
   * follows the sight of the last at once, which is the worst moment; every other one compacts.
   */
  private double longestDelay(Settings settings) throws Exception {
    SealedStore watching = StoreAccess.engine(open(settings));
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                OtherNode.class.getName())
            .redirectError(ProcessBuilder.Redirect.INHERIT);
    builder.environment().keySet().removeIf(name -> name.startsWith("PSA_"));
    builder
        .environment()
        .putAll(
            Map.of(
                "PSA_STORE",
                inSchema(url, "_b"),
                "PSA_ANCHOR",
                inSchema(anchorUrl, "_b"),
                "PSA_ANCHOR_NAME",
                schema + "_b",
                "PSA_ROOT_KEY",
                settings.rootKey()));
    Process other = builder.start();
    long longest = 0;
    try (OutputStream orders = other.getOutputStream();
        InputStream answers = other.getInputStream()) {
      for (int i = 0; i < 20; i++) {
        orders.write(i);
        orders.flush();
        if (answers.read() != i) {
          throw new IOException("The other node failed.");
        }
        long start = System.nanoTime();
        ObjectName name = ObjectName.of(Space.ITS, settings.clientId(), -1L - i);
        // Listing is answered from memory, so only the watcher can bring the change.
        while (!watching.glance(view -> view.names(Space.ITS).contains(name))) {
          Thread.sleep(1);
        }
        longest = Math.max(longest, System.nanoTime() - start);
      }
    }
    other.waitFor();
    return longest / 1e6;
  }

  /** Commits an object for each byte that it reads, and answers with that byte. */
  public static final class OtherNode {
    private OtherNode() {}

    /** Takes no arguments. */
    public static void main(String[] arguments) throws IOException, PsaException {
      try (PsaStore store = PsaStore.open(Settings.defaults(), null)) {
        InternalTrustedStorage storage = InternalTrustedStorage.of(store);
        for (int order; (order = System.in.read()) >= 0; ) {
          storage.set(-1L - order, order % 2 == 0 ? VALUE : new byte[15 << 20]);
          storage.set(-1L - order, VALUE);
          System.out.write(order);
          System.out.flush();
        }
      }
    }
  }

  private Settings settings(String suffix, String anchor) {
    return Settings.of(
        Map.of(
            "psa.store",
            inSchema(url, suffix),
            "psa.anchor",
            anchor,
            "psa.anchorName",
            schema + suffix,
            "psa.rootKey",
            "file:" + folder.resolve("root.key"),
            "psa.quota",
            "none"));
  }

  private String inSchema(String database, String suffix) {
    return database + (database.contains("?") ? "&" : "?") + "currentSchema=" + schema + suffix;
  }

  private void execute(String database, String sql) throws SQLException {
    try (Connection connection = DriverManager.getConnection(database);
        Statement statement = connection.createStatement()) {
      statement.execute(sql.formatted(schema));
    }
  }

  private void closeAll() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    opened.clear();
  }

  private void cleanUp() throws Exception {
    closeAll();
    for (String database : List.of(url, anchorUrl)) {
      execute(database, "DROP SCHEMA IF EXISTS %1$s_a, %1$s_b CASCADE");
    }
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
