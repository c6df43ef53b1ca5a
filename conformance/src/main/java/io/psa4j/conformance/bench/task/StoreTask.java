package io.psa4j.conformance.bench.task;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import io.psa4j.conformance.bench.task.Work.Operation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Work on a large key store.
 *
 * @param scale how many times the run's number of keys the store holds
 */
public record StoreTask(Action action, int scale) implements Task {
  public enum Action {
    GET_USED,
    GET_FIRST,
    ADD,
    OPEN
  }

  private static final int KEYS_IN_USE = 16;
  private static final int WARMING_ADDS = 4000;

  @Override
  public void prepare(Fixtures fixtures, Contender contender) throws Exception {
    if (contender != Contender.DISK) {
      path(fixtures, contender);
    }
  }

  private Path path(Fixtures fixtures, Contender contender) throws Exception {
    LargeStores stores = new LargeStores(fixtures);
    return contender.isOurs() ? stores.live(scale) : stores.pkcs12();
  }

  @Override
  public List<String> jvmOptions(Contender contender) {
    return contender.isOurs() ? List.of("-Xmx128m") : List.of();
  }

  /** Keys are used up, and stores grow, so these two count their calls and not the time. */
  @Override
  public int batch(Fixtures fixtures, Contender contender) {
    boolean isSlow = contender == Contender.PKCS12;
    return switch (action) {
      case GET_FIRST -> Math.max(1, fixtures.keys() / (isSlow ? 250 : 10));
      case ADD -> isSlow ? 1 : Math.max(1, fixtures.keys() / 200);
      case GET_USED, OPEN -> 1;
    };
  }

  @Override
  public Work open(Fixtures fixtures, Contender contender) throws Exception {
    int batch = batch(fixtures, contender);
    if (contender == Contender.DISK) {
      return new SyncedWrites(fixtures.scratch(), batch);
    }
    Path path = path(fixtures, contender);
    int size = fixtures.keys() * scale;
    return () ->
        switch (action) {
          case GET_USED -> used(LargeStores.open(path, contender), size);
          case GET_FIRST -> new FirstUse(path, contender, size, batch);
          case ADD -> adding(fixtures, copy(path, fixtures.scratch()), contender, batch);
          case OPEN ->
              () -> {
                KeyStore store = LargeStores.open(path, contender);
                Work.expect(store.containsAlias(Fixtures.alias(size - 1)), "the last key");
                return true;
              };
        };
  }

  private static Operation used(KeyStore store, int size) throws GeneralSecurityException {
    char[] password = Fixtures.PASSWORD.toCharArray();
    String[] aliases =
        IntStream.range(0, KEYS_IN_USE)
            .mapToObj(i -> Fixtures.alias(i * (size / KEYS_IN_USE)))
            .toArray(String[]::new);
    for (String alias : aliases) {
      checkKey(store, alias, store.getKey(alias, password));
    }
    return new Operation() {
      private int next;

      @Override
      public Object run() throws GeneralSecurityException {
        next = (next + 1) % KEYS_IN_USE;
        return store.getKey(aliases[next], password);
      }
    };
  }

  /** The JDK must accept the key's signature under the entry's certificate. */
  private static void checkKey(KeyStore store, String alias, Key key)
      throws GeneralSecurityException {
    String algorithm = Workload.P256_SIGN.algorithm;
    Signature verifier = Signature.getInstance(algorithm);
    Signature signer =
        Signature.getInstance(
            algorithm, key.getEncoded() == null ? store.getProvider() : verifier.getProvider());
    signer.initSign((PrivateKey) key);
    verifier.initVerify(store.getCertificate(alias));
    Work.expect(verifier.verify(signer.sign()), "the key of " + alias);
  }

  /** Gets each key once, and opens the store anew, untimed, when too few are left. */
  private static final class FirstUse implements Operation {
    private final char[] password = Fixtures.PASSWORD.toCharArray();
    private final Path path;
    private final Contender contender;
    private final String[] aliases;
    private final Key[] keys;
    private KeyStore store;
    private int next;

    FirstUse(Path path, Contender contender, int size, int batch)
        throws IOException, GeneralSecurityException {
      this.path = path;
      this.contender = contender;
      this.aliases = IntStream.range(0, size).mapToObj(Fixtures::alias).toArray(String[]::new);
      this.keys = new Key[batch];
      this.store = LargeStores.open(path, contender);
    }

    @Override
    public void prepare() throws IOException, GeneralSecurityException {
      if (next + keys.length > aliases.length) {
        store = LargeStores.open(path, contender);
        next = 0;
      }
    }

    @Override
    public Object run() throws GeneralSecurityException {
      for (int i = 0; i < keys.length; i++) {
        keys[i] = requireNonNull(store.getKey(aliases[next++], password));
      }
      return keys;
    }

    @Override
    public void check() throws GeneralSecurityException {
      checkKey(store, aliases[next - 1], keys[keys.length - 1]);
    }
  }

  private static Operation adding(Fixtures fixtures, Path path, Contender contender, int batch)
      throws Exception {
    KeyStore store = LargeStores.open(path, contender);
    KeyStore.Entry entry = fixtures.entry(Sample.P256);
    return new Operation() {
      private int added;

      /** In another store, so that this one keeps its size. */
      @Override
      public void warm() throws IOException, GeneralSecurityException {
        if (contender.isOurs()) {
          KeyStore other = Fixtures.liveStore(fixtures.scratch(), contender);
          for (int i = 0; i < WARMING_ADDS; i++) {
            other.setEntry(Fixtures.alias(i), entry, Fixtures.protection());
          }
        }
      }

      @Override
      public Object run() throws IOException, GeneralSecurityException {
        for (int i = 0; i < batch; i++) {
          store.setEntry("added-" + ++added, entry, Fixtures.protection());
          if (!contender.isOurs()) {
            LargeStores.saveDurably(store, path);
          }
        }
        return store;
      }

      @Override
      public void check() throws GeneralSecurityException {
        String alias = "added-" + added;
        checkKey(store, alias, store.getKey(alias, Fixtures.PASSWORD.toCharArray()));
      }
    };
  }

  /** Copies a file or a tree, and syncs it, so that no timed sync has the copy to write. */
  private static Path copy(Path source, Path folder) throws IOException {
    Path copy = folder.resolve("copy");
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.toList()) {
        Path target = Files.copy(file, copy.resolve(source.relativize(file)));
        if (Files.isRegularFile(target)) {
          try (FileChannel channel = FileChannel.open(target, WRITE)) {
            channel.force(true);
          }
        }
      }
    }
    return copy;
  }

  /** The least that a commit can do: append to one open file, overwrite another, and sync each. */
  private static final class SyncedWrites implements Work {
    private static final int COMMIT_LENGTH = 1024;
    private static final int ANCHOR_LENGTH = 128;

    private final FileChannel log;
    private final FileChannel anchor;
    private final int batch;

    SyncedWrites(Path folder, int batch) throws IOException {
      this.log = FileChannel.open(folder.resolve("log"), CREATE, WRITE);
      this.anchor = FileChannel.open(folder.resolve("anchor"), CREATE, WRITE);
      this.batch = batch;
    }

    @Override
    public Operation newOperation() {
      return () -> {
        for (int i = 0; i < batch; i++) {
          log.write(ByteBuffer.allocate(COMMIT_LENGTH));
          log.force(true);
          anchor.write(ByteBuffer.allocate(ANCHOR_LENGTH), 0);
          anchor.force(false);
        }
        return log;
      };
    }

    @Override
    public void close() {
      try (log) {
        anchor.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
