package io.psa4j.provider;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.psa4j.AuditEvent;
import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.crypto.PsaCrypto;
import io.psa4j.internal.format.KeyData;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.medium.MemoryAnchor;
import io.psa4j.internal.medium.MemoryMedium;
import io.psa4j.internal.root.RandomKeyRoot;
import io.psa4j.internal.support.Secrets;
import io.psa4j.its.InternalTrustedStorage;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.spi.Anchor;
import io.psa4j.spi.Medium;
import io.psa4j.spi.RootKey;
import io.psa4j.testing.Support;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Loaded keys while the medium or the anchor of their store hangs or fails. What a call must not
 * wait for ends only after it.
 */
@Timeout(value = 2, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LoadedKeysTest {
  private static final Algorithm HMAC = Algorithm.hmac(Algorithm.SHA_256);
  private static final RootKey ROOT = new RandomKeyRoot(new byte[32]);

  @TempDir Path folder;
  private final Medium medium = new MemoryMedium(new byte[0]);
  private final Anchor anchor = new MemoryAnchor(null);
  private final CompletableFuture<Boolean> released = new CompletableFuture<>();
  private final Map<String, AtomicInteger> calls = new ConcurrentHashMap<>();
  private volatile Set<String> hanging = Set.of();
  private volatile Set<String> failing = Set.of();
  private volatile Duration lease = Duration.ZERO;

  @AfterEach
  void release() {
    released.complete(true);
  }

  /** Returns a medium or an anchor whose methods hang or fail by their names. */
  private <T> T troubled(Class<T> type, T real) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (self, method, arguments) -> {
              String name = method.getName();
              boolean fails = failing.contains(name);
              boolean hangs = hanging.contains(name);
              calls(name).incrementAndGet();
              if (hangs) {
                released.join();
              }
              if (fails) {
                throw new PsaException(Status.COMMUNICATION_FAILURE, "It is out of reach.");
              }
              try {
                return name.equals("ownedBy")
                    ? self
                    : name.equals("lease") ? lease : method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  private AtomicInteger calls(String method) {
    return calls.computeIfAbsent(method, unused -> new AtomicInteger());
  }

  private PsaStore open(String grace) throws PsaException {
    return PsaStore.open(
        Support.settings(folder).with("psa.outageGrace", grace),
        ROOT,
        troubled(Medium.class, medium),
        troubled(Anchor.class, anchor));
  }

  private PsaStore openUntroubled() throws PsaException {
    return PsaStore.open(Support.settings(folder), ROOT, medium, anchor);
  }

  /** Without CACHE, each use opens the key's record. */
  private static KeyAttributes attributes() {
    return KeyAttributes.of(KeyType.HMAC, 256)
        .withUsage(KeyUsage.SIGN_MESSAGE, KeyUsage.EXPORT)
        .withAlgorithm(HMAC);
  }

  private static byte[] mac(PsaStore store, PsaKey key) throws PsaException {
    return PsaCrypto.of(store).mac().compute(key, HMAC, new byte[3]);
  }

  private static void put(PsaStore store, String alias) throws PsaException {
    StoredKeyring.of(store)
        .aliases()
        .putNew(
            List.of(
                new Aliases.NewKey(
                    alias,
                    new KeyData(attributes(), Secrets.random(32)),
                    "HmacSHA256",
                    List.of())));
  }

  private static <T> FutureTask<T> start(Callable<T> call) {
    FutureTask<T> task = new FutureTask<>(call);
    new Thread(task).start();
    return task;
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      Thread.sleep(5);
    }
  }

  private void hang(String... methods) {
    hanging = Set.of(methods);
    Stream.of(methods).forEach(method -> calls(method).set(0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"shared", "exclusively", "read", "compareAndSet"})
  void keyAndItsEntryAreUsedWhileAWriterOrTheWatcherHangs(String method) throws Exception {
    try (PsaStore store = open("5m")) {
      put(store, "tls");
      Aliases aliases = StoredKeyring.of(store).aliases();
      PsaKey key = aliases.get("tls").orElseThrow().key();
      byte[] expected = mac(store, key);
      hang(method);
      FutureTask<PsaKey> write =
          start(() -> PsaCrypto.of(store).generateKey(attributes().withId(1)));
      await(() -> calls(method).get() > 0);

      assertThat(mac(store, key)).isEqualTo(expected);
      assertThat(mac(store, aliases.get("tls").orElseThrow().key())).isEqualTo(expected);
      assertThat(aliases.list()).containsExactly("tls");
      assertThat(aliases.contains("tls")).isTrue();

      release();
      assertThat(mac(store, write.get())).hasSize(32);
    }
  }

  @Test
  void keyThatAnotherHasReplacedStaysLoaded() throws Exception {
    try (PsaStore store = open("5m");
        PsaStore other = openUntroubled()) {
      put(store, "tls");
      PsaKey key = StoredKeyring.of(store).aliases().get("tls").orElseThrow().key();
      byte[] expected = mac(store, key);
      put(other, "tls");
      hang("shared", "exclusively", "read");

      assertThat(mac(store, key)).isEqualTo(expected);
      release();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keyStopsAfterTheGraceWithoutWaitingAndThenComesBack(boolean hangs) throws Exception {
    try (PsaStore store = open("0")) {
      PsaKey key = PsaCrypto.of(store).generateKey(attributes().withId(1));
      byte[] expected = mac(store, key);
      hanging = hangs ? Set.of("read") : Set.of();
      failing = hangs ? Set.of() : Set.of("read");

      await(() -> catchThrowable(() -> mac(store, key)) != null);

      assertThatThrownBy(() -> mac(store, key))
          .hasMessageContainingAll("psa.outageGrace", hangs ? "does not answer" : "out of reach");
      failing = Set.of();
      release();
      await(() -> catchThrowable(() -> mac(store, key)) == null);
      assertThat(mac(store, key)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void threadsThatWaitShareOneFailure(boolean write) throws Exception {
    try (PsaStore store = open("5m")) {
      InternalTrustedStorage storage = InternalTrustedStorage.of(store);
      failing = Set.of("read");
      hang("read");
      List<Thread> threads = new ArrayList<>();
      List<Throwable> failures = new CopyOnWriteArrayList<>();
      for (int i = 0; i < 10; i++) {
        Thread thread =
            new Thread(
                () ->
                    failures.add(
                        catchThrowable(
                            write ? () -> storage.set(1, new byte[1]) : () -> storage.get(1))));
        threads.add(thread);
        thread.start();
        await(() -> thread.getState() == Thread.State.WAITING);
      }

      release();

      for (Thread thread : threads) {
        thread.join();
      }
      assertThat(failures)
          .hasSize(10)
          .allSatisfy(each -> assertThat(each).hasMessage("It is out of reach."));
      // The first attempt stands for the rest only if it was slow.
      assertThat(calls("read").get()).isBetween(1, 2);
    }
  }

  @Test
  void readerWhoCannotAdvanceTheAnchorReadsAndNoCommitsPileUp() throws Exception {
    open("5m").close();
    failing = Set.of("compareAndSet");
    try (PsaStore store = open("5m")) {
      assertThatThrownBy(() -> put(store, "first")).hasMessageContaining("whole or not at all");
      assertThatThrownBy(() -> put(store, "second")).hasMessage("It is out of reach.");
    }

    try (PsaStore store = open("5m")) {
      assertThat(StoredKeyring.of(store).aliases().list()).containsExactly("first");
    }
  }

  @Test
  void exportIsRecordedWithoutWearingTheAnchorAndTheNextChangeAnchorsIt() throws Exception {
    lease = Duration.ofSeconds(5);
    try (PsaStore store = open("5m")) {
      PsaCrypto.of(store).generateKey(attributes().withId(1));
    }
    Anchor.Head before = anchor.read().orElseThrow();

    for (int i = 0; i < 3; i++) {
      try (PsaStore store = open("5m")) {
        PsaCrypto.of(store).exportKey(PsaCrypto.of(store).key(1));
      }
    }

    assertThat(anchor.read()).contains(before);
    try (PsaStore store = open("5m")) {
      assertThat(store.auditLog())
          .filteredOn(event -> event.type() == AuditEvent.Type.KEY_EXPORTED)
          .hasSize(3);
      put(store, "later");
      assertThat(anchor.read().orElseThrow().generation()).isEqualTo(before.generation() + 4);
    }
  }
}
