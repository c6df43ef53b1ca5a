package io.psa4j.conformance.platform;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.support.Secrets;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.its.PsaStore;
import io.psa4j.provider.PsaProvider;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.LongStream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Measures a MAC with a loaded key, with and without each trouble, on servers of its own.
 *
 * <p>An operation is {@code getKey}, {@code init} and {@code doFinal}, and one is due every 100 µs.
 * One that overruns also counts for those that it has held up, so a stall cannot hide as one
 * sample. Calm and trouble take turns, and another thread writes to the store throughout both.
 */
public final class OutageBenchmark {
  private static final int ROUNDS = 5;
  private static final long PACE_NANOS = 100_000;

  /** Longer than the time for which a TPM's answer stands. */
  private static final int SAMPLES = 60_000;

  private static final double TARGET = 2;

  /** Starts a trouble, and returns what ends it. */
  private interface Trouble {
    AutoCloseable start() throws Exception;
  }

  private final Path folder;
  private boolean met = true;

  private OutageBenchmark(Path folder) {
    this.folder = folder;
  }

  /** Prints a table, and exits with 1 if a trouble more than doubles the 99.9th percentile. */
  public static void main(String[] arguments) throws Exception {
    OutageBenchmark benchmark = new OutageBenchmark(Files.createTempDirectory("psa4j-bench"));
    Logger logger = Logger.getLogger("io.psa4j");
    logger.setLevel(Level.OFF);
    try {
      benchmark.run();
    } finally {
      ServerAccount.delete(benchmark.folder);
    }
    logger.setLevel(null);
    System.out.println(benchmark.met ? "Every target is met." : "A target is missed.");
    System.exit(benchmark.met ? 0 : 1);
  }

  private void run() throws Exception {
    System.out.println(
        "| Trouble | 99.9th percentile, calm | In trouble | Ratio | Longest MAC in trouble |"
            + " Longest write in trouble |");
    System.out.println("|---|--:|--:|--:|--:|--:|");
    Node local = Node.of(folder, place("store"), place("anchor"));
    row("A suspended reader", local, () -> suspended(local, "read"));
    row("A suspended writer, with the lock", local, () -> suspended(local, "write"));
    try (InstalledPostgres server = Postgres.installed();
        Relay relay = new Relay(server)) {
      row(
          "A synchronous standby that is down",
          Node.of(folder, server.url(server.newDatabase()), place("anchor")),
          () -> {
            server.set("synchronous_standby_names", "absent");
            return () -> server.set("synchronous_standby_names", "");
          });
      row(
          "A silent server",
          Node.of(folder, relay.url(server.newDatabase()) + "&socketTimeout=2", place("anchor")),
          () -> {
            relay.silence(true);
            return () -> relay.silence(false);
          });
    }
    try (Swtpm tpm = new Swtpm(folder)) {
      Node node = Node.of(folder, place("on-tpm"), "tpm:" + tpm.tcti());
      row("A TPM that another program keeps busy", node, () -> keepBusy(tpm));
      row(
          "A TPM that does not answer",
          node,
          () -> {
            signal("STOP", tpm.pid());
            return () -> signal("CONT", tpm.pid());
          });
    }
  }

  private String place(String name) {
    return folder.resolve(name).toString();
  }

  private void row(String name, Node node, Trouble trouble) throws Exception {
    KeyStore keys = KeyStore.getInstance("PSA-ITS", new PsaProvider(node.settings()));
    keys.load(null, null);
    keys.setKeyEntry("mac", new SecretKeySpec(Secrets.random(32), "HmacSHA256"), null, null);
    Mac mac = Mac.getInstance("HmacSHA256", keys.getProvider());
    byte[] message = Secrets.random(64);
    Callable<byte[]> operation =
        () -> {
          mac.init(keys.getKey("mac", null));
          return mac.doFinal(message);
        };
    for (int i = 0; i < 500_000; i++) {
      operation.call();
    }
    LongStream.Builder calm = LongStream.builder();
    LongStream.Builder troubled = LongStream.builder();
    long longestWrite = 0;
    for (int round = -1; round < ROUNDS; round++) {
      phase(keys, operation, () -> () -> {}, round < 0 ? LongStream.builder() : calm);
      longestWrite =
          round < 0 ? 0 : Math.max(longestWrite, phase(keys, operation, trouble, troubled));
    }
    long[] without = calm.build().sorted().toArray();
    long[] with = troubled.build().sorted().toArray();
    double ratio = (double) percentile(with) / percentile(without);
    met &= ratio <= TARGET;
    System.out.printf(
        Locale.ROOT,
        "| %s | %.1f µs | %.1f µs | %.2f | %.1f ms | %,d ms |%n",
        name,
        percentile(without) / 1e3,
        percentile(with) / 1e3,
        ratio,
        with[with.length - 1] / 1e6,
        longestWrite / 1_000_000);
  }

  private static long percentile(long[] sorted) {
    return sorted[(int) (sorted.length * 0.999)];
  }

  /** Returns how long the longest write took, which shows that the trouble was real. */
  private static long phase(
      KeyStore keys, Callable<byte[]> operation, Trouble trouble, LongConsumer samples)
      throws Exception {
    AtomicBoolean over = new AtomicBoolean();
    FutureTask<Long> writer = new FutureTask<>(() -> writeEverySecond(keys, over));
    long[] times = new long[SAMPLES];
    try (AutoCloseable unused = trouble.start()) {
      new Thread(writer).start();
      for (int i = 0; i < SAMPLES; ) {
        long start = System.nanoTime();
        operation.call();
        long took = System.nanoTime() - start;
        do {
          times[i++] = took;
          took -= PACE_NANOS;
        } while (took > 0 && i < SAMPLES);
        while (System.nanoTime() - start < PACE_NANOS) {
          Thread.onSpinWait();
        }
      }
      over.set(true);
    }
    Arrays.stream(times).forEach(samples);
    return writer.get();
  }

  private static long writeEverySecond(KeyStore keys, AtomicBoolean over)
      throws InterruptedException {
    long longest = 0;
    while (!over.get()) {
      long start = System.nanoTime();
      try {
        keys.setKeyEntry("key" + start, new SecretKeySpec(Secrets.random(32), "AES"), null, null);
      } catch (KeyStoreException e) {
        // Writers may fail in trouble.
      }
      longest = Math.max(longest, System.nanoTime() - start);
      Thread.sleep(1000);
    }
    return longest;
  }

  private AutoCloseable suspended(Node node, String doing) throws IOException {
    List<String> command = new ArrayList<>(OtherJvm.command(folder, InTheMiddle.class));
    command.add(doing);
    Process process =
        Programs.prepare(
                folder,
                Map.of(
                    "PSA_STORE",
                    node.settings().store(),
                    "PSA_ANCHOR",
                    node.settings().anchor(),
                    "PSA_ROOT_KEY",
                    node.settings().rootKey()),
                command)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    if (process.getInputStream().read() < 0) {
      throw new IOException("The other process failed.");
    }
    signal("STOP", process.pid());
    return () -> process.destroyForcibly().onExit().join();
  }

  private void signal(String name, long pid) throws IOException {
    Programs.run(
            Programs.prepare(folder, Map.of(), List.of("sh", "-c", "kill -" + name + " " + pid)),
            new byte[0])
        .done();
  }

  /** Asks for random bytes a thousand times a second. */
  private static AutoCloseable keepBusy(Swtpm tpm) {
    AtomicBoolean over = new AtomicBoolean();
    FutureTask<Boolean> asking =
        new FutureTask<>(
            () -> {
              while (!over.get()) {
                try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), tpm.port())) {
                  socket
                      .getOutputStream()
                      .write(HexFormat.of().parseHex("80010000000c0000017b0008"));
                  socket.getInputStream().readNBytes(20);
                }
                Thread.sleep(1);
              }
              return true;
            });
    new Thread(asking).start();
    return () -> {
      over.set(true);
      asking.get();
    };
  }

  /** Says when it is in the middle of a read or a write, and stays there. */
  public static final class InTheMiddle {
    private InTheMiddle() {}

    public static void main(String[] arguments) throws PsaException {
      SealedStore store = StoreAccess.engine(PsaStore.open(Settings.defaults(), null));
      if (arguments[0].equals("read")) {
        store.read(view -> stay());
      } else {
        store.write(transaction -> stay());
      }
    }

    private static int stay() throws IOException {
      System.out.write(1);
      System.out.flush();
      return System.in.read();
    }
  }
}
