package io.psa4j.crypto;

import static io.psa4j.crypto.Fixtures.BC;
import static io.psa4j.crypto.Fixtures.NOTHING;
import static io.psa4j.crypto.Fixtures.OK;
import static io.psa4j.crypto.Fixtures.counting;
import static io.psa4j.crypto.Fixtures.outcome;
import static io.psa4j.testing.Support.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import io.psa4j.PsaException;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.Algorithm;
import io.psa4j.keys.KeyAttributes;
import io.psa4j.keys.KeyType;
import io.psa4j.keys.KeyUsage;
import io.psa4j.keys.PsaKey;
import io.psa4j.testing.Support;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.crypto.Cipher;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Random calls from several threads against a model of keys, policies and operation states. Each
 * thread has keys of its own in one store, so the model knows every outcome.
 */
class ModelTest {
  private static final int THREADS = 4;
  private static final byte[] NONCE = counting(12);
  private static final List<Algorithm> ALGORITHMS =
      List.of(Algorithm.CMAC, Algorithm.CTR, Algorithm.GCM);

  @TempDir Path temp;

  private static final class Key {
    PsaKey handle;
    KeyAttributes attributes;
    byte[] bytes;
    boolean destroyed;

    String refusal(KeyUsage usage, Algorithm algorithm) {
      Algorithm policy = attributes.algorithm();
      boolean permitted =
          attributes.usage().contains(usage)
              && (algorithm == null || policy.equals(algorithm) || policy.equals(Algorithm.ANY));
      return destroyed ? "INVALID_HANDLE" : permitted ? OK : "NOT_PERMITTED";
    }
  }

  /** An operation under way, with what has gone in and come out. */
  private static final class Running {
    final ByteArrayOutputStream associated = new ByteArrayOutputStream();
    final ByteArrayOutputStream input = new ByteArrayOutputStream();
    final ByteArrayOutputStream output = new ByteArrayOutputStream();
    Key key;
    Operation operation;
    boolean hasNonce;
    boolean hasInput;
    boolean ended;
  }

  private static final class Walk {
    private final PsaCrypto crypto;
    private final Random random;
    private final int firstId;
    private final List<Key> keys = new ArrayList<>();
    private final List<Running> operations = new ArrayList<>();
    private final Map<Integer, Key> stored = new HashMap<>();
    private final Set<String> seen = new TreeSet<>();

    Walk(PsaCrypto crypto, int seed) {
      this.crypto = crypto;
      this.random = new Random(seed);
      this.firstId = 1 + 10 * seed;
    }

    Set<String> run() throws Exception {
      for (int i = 0; i < 4000; i++) {
        int choice = keys.isEmpty() ? 0 : random.nextInt(operations.isEmpty() ? 8 : 30);
        switch (choice) {
          case 0 -> create(null);
          case 1 -> create(recent(keys));
          case 2 -> destroy(recent(keys));
          case 3 -> inspect(recent(keys));
          case 4 -> find(firstId + random.nextInt(3));
          case 5, 6, 7 -> setUp(recent(keys));
          default -> step(recent(operations));
        }
      }
      return seen;
    }

    private <T> T recent(List<T> list) {
      return list.get(list.size() - 1 - random.nextInt(Math.min(3, list.size())));
    }

    private boolean expect(String what, String expected, Fixtures.Call call) {
      assertThat(outcome(call)).as("%s in the walk from id %s", what, firstId).isEqualTo(expected);
      seen.add(what + " " + expected);
      return expected.equals(OK);
    }

    /** Imports a key, or copies one. */
    private void create(Key source) {
      Set<KeyUsage> usage = EnumSet.allOf(KeyUsage.class);
      usage.removeIf(unused -> random.nextInt(5) == 0);
      Algorithm algorithm = random.nextBoolean() ? Algorithm.ANY : recent(ALGORITHMS);
      KeyAttributes policy =
          KeyAttributes.of(KeyType.AES, 128).withUsage(usage).withAlgorithm(algorithm);
      KeyAttributes asked =
          random.nextInt(3) == 0 ? policy.withId(firstId + random.nextInt(3)) : policy;
      Key key = new Key();
      key.attributes = asked;
      key.bytes = source == null ? bytes(16, random.nextLong()) : source.bytes;
      String expected = source == null ? OK : source.refusal(KeyUsage.COPY, null);
      if (source != null && expected.equals(OK)) {
        Algorithm limit = source.attributes.algorithm();
        Set<KeyUsage> common = new HashSet<>(asked.usage());
        common.retainAll(source.attributes.usage());
        key.attributes =
            asked
                .withUsage(common)
                .withAlgorithm(algorithm.equals(Algorithm.ANY) ? limit : algorithm);
        if (!limit.equals(Algorithm.ANY) && !limit.equals(key.attributes.algorithm())) {
          expected = "INVALID_ARGUMENT";
        }
      }
      if (expected.equals(OK) && stored.containsKey(asked.id())) {
        expected = "ALREADY_EXISTS";
      }
      if (expect(
          "create",
          expected,
          () ->
              key.handle =
                  source == null
                      ? crypto.importKey(asked, key.bytes)
                      : crypto.copyKey(source.handle, asked))) {
        keys.add(key);
        if (asked.id() != 0) {
          stored.put(asked.id(), key);
        }
      }
    }

    private void destroy(Key key) {
      if (expect(
          "destroy", key.destroyed ? "INVALID_HANDLE" : OK, () -> crypto.destroyKey(key.handle))) {
        key.destroyed = true;
        stored.remove(key.attributes.id());
      }
    }

    private void inspect(Key key) {
      String exists = key.destroyed ? "INVALID_HANDLE" : OK;
      expect("purge", exists, () -> crypto.purgeKey(key.handle));
      expect(
          "attributes",
          exists,
          () -> assertThat(crypto.keyAttributes(key.handle)).isEqualTo(key.attributes));
      expect(
          "export",
          key.refusal(KeyUsage.EXPORT, null),
          () -> assertThat(crypto.exportKey(key.handle)).isEqualTo(key.bytes));
    }

    private void find(int id) {
      Key key = stored.get(id);
      if (expect(
          "find",
          key == null ? "INVALID_HANDLE" : OK,
          () -> assertThat(crypto.key(id)).isEqualTo(key.handle))) {
        keys.add(key);
      }
    }

    private void setUp(Key key) {
      Algorithm algorithm = recent(ALGORITHMS);
      Running running = new Running();
      running.key = key;
      running.hasNonce = algorithm.equals(Algorithm.CMAC);
      if (expect(
          "setup",
          key.refusal(running.hasNonce ? KeyUsage.SIGN_MESSAGE : KeyUsage.ENCRYPT, algorithm),
          () ->
              running.operation =
                  switch (ALGORITHMS.indexOf(algorithm)) {
                    case 0 -> crypto.mac().signSetup(key.handle, algorithm);
                    case 1 -> crypto.cipher().encryptSetup(key.handle, algorithm);
                    default -> crypto.aead().encryptSetup(key.handle, algorithm);
                  })) {
        operations.add(running);
      }
    }

    /** Any failure ends the operation. */
    private boolean advance(Running running, String what, boolean inOrder, Fixtures.Call call) {
      String expected =
          running.ended
              ? "BAD_STATE"
              : running.key.destroyed ? "INVALID_HANDLE" : inOrder ? OK : "BAD_STATE";
      running.ended = !expect(what, expected, call);
      return !running.ended;
    }

    private void step(Running r) throws GeneralSecurityException {
      byte[] piece = bytes(random.nextInt(40), random.nextLong());
      int choice = r.hasNonce || random.nextInt(5) == 0 ? random.nextInt(20) : 0;
      Operation operation = r.operation;
      if (choice == 0 && !(operation instanceof SignOperation)) {
        r.hasNonce = advance(r, "nonce", !r.hasNonce, () -> setNonce(operation));
      } else if (choice == 1) {
        operation.close();
        r.ended = true;
      } else if (choice < 7 && operation instanceof AeadOperation aead) {
        advance(r, "associate", r.hasNonce && !r.hasInput, () -> aead.updateAssociatedData(piece));
        r.associated.writeBytes(piece);
      } else if (choice < 15) {
        r.hasInput =
            advance(r, "update", r.hasNonce, () -> r.output.writeBytes(update(operation, piece)));
        r.input.writeBytes(piece);
      } else if (advance(r, "finish", r.hasNonce, () -> r.output.writeBytes(finish(operation)))) {
        assertThat(r.output.toByteArray()).isEqualTo(result(r));
        r.ended = true;
      }
    }
  }

  private static void setNonce(Operation operation) throws PsaException {
    if (operation instanceof AeadOperation aead) {
      aead.setNonce(NONCE);
    } else {
      ((CipherOperation) operation).setIv(NONCE);
    }
  }

  private static byte[] update(Operation operation, byte[] piece) throws PsaException {
    if (operation instanceof SignOperation mac) {
      mac.update(piece);
      return NOTHING;
    }
    return operation instanceof AeadOperation aead
        ? aead.update(piece)
        : ((CipherOperation) operation).update(piece);
  }

  private static byte[] finish(Operation operation) throws PsaException {
    if (operation instanceof SignOperation mac) {
      return mac.finish();
    }
    return operation instanceof AeadOperation aead
        ? aead.finish()
        : ((CipherOperation) operation).finish();
  }

  private static byte[] result(Running running) throws GeneralSecurityException {
    SecretKeySpec key = new SecretKeySpec(running.key.bytes, "AES");
    if (running.operation instanceof SignOperation) {
      Mac mac = Mac.getInstance("AESCMAC", BC);
      mac.init(key);
      return mac.doFinal(running.input.toByteArray());
    }
    boolean gcm = running.operation instanceof AeadOperation;
    Cipher cipher = Cipher.getInstance(gcm ? "AES/GCM/NoPadding" : "AES/CTR/NoPadding", BC);
    cipher.init(Cipher.ENCRYPT_MODE, key, new IvParameterSpec(NONCE));
    if (gcm) {
      cipher.updateAAD(running.associated.toByteArray());
    }
    return cipher.doFinal(running.input.toByteArray());
  }

  private static <T> List<T> together(List<Callable<T>> tasks) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(tasks.size());
    try {
      List<T> results = new ArrayList<>();
      for (Future<T> future : threads.invokeAll(tasks)) {
        results.add(future.get());
      }
      return results;
    } finally {
      threads.shutdownNow();
    }
  }

  @Test
  void randomCallsEndAsTheModelSays() throws Exception {
    try (PsaStore store = PsaStore.open(Support.settings(temp), Support.password())) {
      PsaCrypto crypto = PsaCrypto.of(store);
      List<Callable<Set<String>>> walks = new ArrayList<>();
      for (int seed = 0; seed < THREADS; seed++) {
        walks.add(new Walk(crypto, seed)::run);
      }
      assertThat(together(walks).stream().flatMap(Set::stream))
          .contains(
              "create ALREADY_EXISTS",
              "create INVALID_ARGUMENT",
              "create NOT_PERMITTED",
              "destroy INVALID_HANDLE",
              "export OK",
              "find OK",
              "setup NOT_PERMITTED",
              "nonce BAD_STATE",
              "associate OK",
              "associate BAD_STATE",
              "update INVALID_HANDLE",
              "finish INVALID_HANDLE",
              "finish OK");
    }
  }

  /** A result from a wiped key would be wrong, and would come without an error. */
  @ParameterizedTest
  @CsvSource({"false,true", "true,true", "true,false"})
  void keyDestroyedUnderOtherThreadsGivesRightResultsAndThenNone(boolean persistent, boolean cached)
      throws Exception {
    try (PsaStore store = PsaStore.open(Support.settings(temp), Support.password())) {
      PsaCrypto crypto = PsaCrypto.of(store);
      KeyAttributes policy =
          KeyAttributes.of(KeyType.AES, 128)
              .withUsage(KeyUsage.SIGN_MESSAGE, cached ? KeyUsage.CACHE : KeyUsage.COPY)
              .withAlgorithm(Algorithm.CMAC);
      for (int round = 0; round < 25; round++) {
        PsaKey key = crypto.generateKey(persistent ? policy.withId(1) : policy);
        byte[] expected = crypto.mac().compute(key, Algorithm.CMAC, NONCE);
        CountDownLatch busy = new CountDownLatch(THREADS - 1);
        AtomicBoolean destroyed = new AtomicBoolean();
        Callable<String> user =
            () -> {
              busy.countDown();
              return outcome(
                  () -> {
                    for (boolean late = false; !late; ) {
                      late = destroyed.get();
                      assertThat(crypto.mac().compute(key, Algorithm.CMAC, NONCE))
                          .isEqualTo(expected);
                      if (!late) {
                        crypto.purgeKey(key);
                      }
                    }
                  });
            };
        List<Callable<String>> tasks = new ArrayList<>(Collections.nCopies(THREADS - 1, user));
        tasks.add(
            () -> {
              busy.await();
              try {
                crypto.destroyKey(key);
              } finally {
                destroyed.set(true);
              }
              return outcome(() -> crypto.destroyKey(key));
            });
        assertThat(together(tasks)).containsOnly("INVALID_HANDLE");
      }
    }
  }
}
