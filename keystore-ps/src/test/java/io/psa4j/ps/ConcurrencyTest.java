package io.psa4j.ps;

import static io.psa4j.testing.Machine.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.internal.ps.Backups;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.object.ObjectName;
import io.psa4j.internal.store.object.Space;
import io.psa4j.internal.wiring.StoreAccess;
import io.psa4j.internal.wiring.StoreWiring;
import io.psa4j.its.PsaStore;
import io.psa4j.its.SecureStorage;
import io.psa4j.testing.Folder;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real processes and threads on the real file system. */
class ConcurrencyTest {
  @TempDir Path temp;
  private final List<Process> processes = new ArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  @AfterEach
  void stop() throws InterruptedException {
    threads.shutdownNow();
    for (Process process : processes) {
      process.destroyForcibly().waitFor();
    }
  }

  private Process startWriter(int client, long first, long last) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                Writer.class.getName(),
                temp.toString(),
                Integer.toString(client),
                Long.toString(first),
                Long.toString(last))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    processes.add(process);
    return process;
  }

  private Future<?> startThread(PsaStore store, int client, long last) {
    return threads.submit(
        () -> {
          PsaStore own = store != null ? store : Folder.open(temp);
          Writer.write(own.forClient(client), 1, last, uid -> {});
          return null;
        });
  }

  private void assertWritten(int client, long last) throws Exception {
    try (PsaStore store = Folder.open(temp).forClient(client)) {
      for (Api api : Api.values()) {
        SecureStorage storage = api.on(store);
        for (long uid = 1; uid <= last; uid++) {
          assertThat(storage.get(uid)).isEqualTo(Writer.value(uid));
        }
      }
    }
  }

  @Test
  void writersKilledAtRandomLoseNothingThatWasAcknowledged() throws Exception {
    Random random = new Random(7);
    long[] acknowledged = new long[2];
    for (int round = 0; round < 6; round++) {
      List<Process> writers =
          List.of(
              startWriter(1, acknowledged[0] + 1, Long.MAX_VALUE),
              startWriter(2, acknowledged[1] + 1, Long.MAX_VALUE));
      for (int i = 0; i < writers.size(); i++) {
        try (BufferedReader out = writers.get(i).inputReader(UTF_8)) {
          for (int lines = 1 + random.nextInt(8); lines > 0; lines--) {
            acknowledged[i] = Long.parseLong(out.readLine());
          }
          LockSupport.parkNanos(random.nextInt(10_000_000));
          // Through the handle, which leaves the pipe open for the last acknowledgements.
          assertThat(writers.get(i).toHandle().destroyForcibly()).isTrue();
          for (String line : out.lines().toList()) {
            acknowledged[i] = Long.parseLong(line);
          }
        }
      }
      assertWritten(1, acknowledged[0]);
      assertWritten(2, acknowledged[1]);
    }
  }

  @Test
  @Tag("outside")
  void processesInstancesAndThreadsCreateAndWriteOneStoreAtOnce() throws Exception {
    List<Process> writers =
        List.of(startWriter(1, 1, 30), startWriter(2, 1, 30), startWriter(3, 1, 30));
    List<Future<?>> work = new ArrayList<>();
    work.add(startThread(null, 4, 60));
    work.add(startThread(null, 5, 60));
    PsaStore shared = Folder.open(temp);
    work.add(startThread(shared, 6, 60));
    work.add(startThread(shared, 7, 60));
    for (Future<?> each : work) {
      each.get();
    }
    for (Process writer : writers) {
      assertThat(writer.waitFor()).isZero();
    }
    for (int client = 1; client <= 7; client++) {
      assertWritten(client, client <= 3 ? 30 : 60);
    }
  }

  @Test
  void interruptedThreadFinishesItsCallsAndKeepsItsInterrupt() throws Exception {
    Thread.currentThread().interrupt();
    try {
      Writer.write(Folder.open(temp).forClient(1), 1, 12, uid -> {});
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertWritten(1, 12);
  }

  @Test
  void interruptsInTheMiddleOfCallsCloseTheStoreForNobody() throws Exception {
    PsaStore store = Folder.open(temp);
    Process rival = startWriter(2, 1, Long.MAX_VALUE);
    assertThat(rival.inputReader(UTF_8).readLine()).isEqualTo("1");
    FutureTask<?> writing =
        new FutureTask<>(
            () -> {
              Writer.write(store.forClient(1), 1, 20, uid -> Thread.interrupted());
              return null;
            });
    Thread thread = new Thread(writing);
    thread.start();
    while (!writing.isDone()) {
      thread.interrupt();
      LockSupport.parkNanos(100_000);
    }
    writing.get();
    Writer.write(store.forClient(1), 21, 22, uid -> {});
    assertWritten(1, 22);
  }

  @Test
  void backupTakenWhileAnotherWritesShowsOneMoment() throws Exception {
    Backups backups = new Backups(StoreWiring.of(Folder.settings(temp)));
    SealedStore live = StoreAccess.engine(Folder.open(temp));
    Semaphore written = new Semaphore(0);
    Future<?> writing =
        threads.submit(
            () -> {
              try {
                Writer.write(Folder.open(temp), 1, 60, uid -> written.release());
              } finally {
                written.release(60);
              }
              return null;
            });
    for (int done = 0; done < 60; done += 3) {
      backups.write(live, temp.resolve("backup"), ROOT);
      List<ObjectName> names = backups.verify(temp.resolve("backup"), ROOT);
      List<Long> its = uids(names, Space.ITS);
      List<Long> ps = uids(names, Space.PROTECTED);
      // The writer goes from one to the other, so at any moment they differ by at most one.
      assertThat(ps.size()).isGreaterThanOrEqualTo(done).isBetween(its.size() - 1, its.size());
      assertThat(its).isEqualTo(LongStream.rangeClosed(1, its.size()).boxed().toList());
      assertThat(ps).isEqualTo(its.subList(0, ps.size()));
      written.acquire(3);
    }
    writing.get();
  }

  private static List<Long> uids(List<ObjectName> names, Space space) {
    return names.stream()
        .filter(name -> name.space() == space && name.number() > 0)
        .map(ObjectName::number)
        .toList();
  }
}
