package io.psa4j.conformance.vectors;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One temporary store for a whole run. Unlocking is slow, so it waits for the first use. */
final class ScratchStore implements AutoCloseable {
  private @Nullable Path directory;
  private @Nullable PsaStore store;
  private int clients;

  /** Returns the store as a client who has nothing in it yet. */
  synchronized PsaStore newClient() throws PsaException {
    if (store == null) {
      try {
        directory = directory == null ? Files.createTempDirectory("psa4j-conformance") : directory;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      // These are all stated, so that the caller's environment decides nothing.
      Settings settings =
          Settings.of(
              Map.of(
                  "psa.store", directory.resolve("store").toString(),
                  "psa.protectedStore", directory.resolve("protected").toString(),
                  "psa.anchor", directory.resolve("anchor").toString(),
                  "psa.rootKey", "password",
                  "psa.quota", Integer.toString(Integer.MAX_VALUE)));
      store = PsaStore.open(settings, "published test keys only".toCharArray());
    }
    return store.forClient(++clients);
  }

  @Override
  public synchronized void close() throws IOException {
    if (store != null) {
      store.close();
    }
    if (directory != null) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }
}
