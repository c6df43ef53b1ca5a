package io.psa4j.internal.jca.keystore;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.key.KeyReference;
import io.psa4j.internal.keyring.ReferencedKeys;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.medium.IoFailures;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * A key store file that references lead to. It is read again when it has changed. A version that
 * does not open, such as one that keytool is just writing, leaves the loaded one in use for {@code
 * psa.outageGrace}.
 */
final class ReferencedFile {
  /** A kept copy can lose a key while the file stays as it is. */
  private static final Duration FORMER_KEYS_LAST = Duration.ofSeconds(1);

  private static final int MAX_READS = 3;

  private record Stamp(@Nullable Object inode, long size, FileTime modified) {}

  private record Found(JcaEntries.Parsed entry, Instant until) {}

  private record Version(SealedFile file, Stamp stamp, Map<KeyReference, Found> found) {}

  private final Stores stores;
  private final Unlocks unlocks;
  private final String location;
  private final ReentrantLock reading = new ReentrantLock();
  private volatile @Nullable Version loaded;
  private volatile boolean hasServed;
  private volatile @Nullable Instant failingSince;
  private @Nullable Stamp tried;

  ReferencedFile(Stores stores, Unlocks unlocks, String location) {
    this.stores = stores;
    this.unlocks = unlocks;
    this.location = location;
  }

  boolean hasServed() {
    return hasServed;
  }

  JcaEntries.Parsed resolve(KeyReference reference) throws IOException, PsaException {
    Path path = path();
    Version earlier = loaded;
    if (stamp(path).equals(earlier == null ? null : earlier.stamp())) {
      return in(requireNonNull(earlier), reference);
    }
    Found known = earlier == null || !isWithinGrace() ? null : earlier.found().get(reference);
    if (known == null) {
      reading.lock();
    } else if (!reading.tryLock()) {
      // The thread that reads the new version may have to wait for a writer.
      return known.entry();
    }
    try {
      return in(current(path), reference);
    } catch (PsaException e) {
      if (known == null || failingSince == null || !isWithinGrace()) {
        throw e;
      }
      return known.entry();
    } finally {
      reading.unlock();
    }
  }

  private boolean isWithinGrace() throws PsaException {
    Instant since = failingSince;
    return since == null
        || stores.host.clock().instant().isBefore(since.plus(stores.settings().outageGrace()));
  }

  private JcaEntries.Parsed in(Version version, KeyReference reference) throws PsaException {
    Instant now = stores.host.clock().instant();
    Found known = version.found().get(reference);
    if (known == null || !now.isBefore(known.until())) {
      version.found().remove(reference);
      known = find(version.file(), reference, now);
      version.found().put(reference, known);
      hasServed = true;
    }
    return known.entry();
  }

  private static Found find(SealedFile file, KeyReference reference, Instant now)
      throws PsaException {
    try {
      Aliases.Entry entry =
          StoredKeyring.withoutDestroyKey(file.contents(), Settings.DEFAULT_CLIENT_ID)
              .resolve(reference);
      return new Found(new JcaEntries.Parsed(reference.alias(), entry), Instant.MAX);
    } catch (PsaException missing) {
      Aliases.Entry former =
          missing.status() == Status.INVALID_HANDLE
              ? ReferencedKeys.formerly(file, reference, now)
              : null;
      if (former == null) {
        throw missing;
      }
      return new Found(
          new JcaEntries.Parsed(reference.alias(), former), now.plus(FORMER_KEYS_LAST));
    }
  }

  private Version current(Path path) throws IOException, PsaException {
    for (int reads = 1; ; reads++) {
      Stamp stamp = stamp(path);
      Version earlier = loaded;
      if (earlier != null && stamp.equals(earlier.stamp())) {
        return earlier;
      }
      if (!stamp.equals(tried)) {
        unlocks.forget();
      }
      tried = stamp;
      try {
        Version opened = new Version(open(path, earlier), stamp, new ConcurrentHashMap<>());
        loaded = opened;
        failingSince = null;
        return opened;
      } catch (PsaException e) {
        // A save during the password's hash makes what was read look rolled back.
        if (reads == MAX_READS || stamp.equals(stamp(path))) {
          noteFailure(e);
          throw e;
        }
      }
    }
  }

  private void noteFailure(PsaException failure) {
    if (loaded != null && failingSince == null) {
      failingSince = stores.host.clock().instant();
      System.getLogger("io.psa4j")
          .log(
              System.Logger.Level.WARNING,
              "For psa.outageGrace, references go on with the version of the file that was loaded"
                  + " before. "
                  + failure.getMessage());
    }
  }

  private SealedFile open(Path path, @Nullable Version earlier) throws PsaException {
    return unlocks.run(
        RootKind.PASSWORD,
        password -> {
          try {
            byte[] bytes = SealedFile.read(stores.host.disk(), path);
            Unlocks.requirePassword(password, "");
            try (PasswordRoot root = stores.host.password(password)) {
              return earlier == null
                  ? SealedFile.open(stores.tracker(), bytes, location, root)
                  : earlier.file().openAnother(bytes, location, root);
            }
          } catch (IOException e) {
            throw IoFailures.explain("the key store file " + Text.quote(location), e);
          }
        });
  }

  private Path path() throws PsaException {
    try {
      return Path.of(location);
    } catch (InvalidPathException e) {
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "This system and locale cannot spell that path. Run with a UTF-8 locale, or write the"
              + " reference anew here.",
          e);
    }
  }

  private static Stamp stamp(Path path) throws IOException, PsaException {
    try {
      BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
      if (file.isRegularFile()) {
        return new Stamp(file.fileKey(), file.size(), file.lastModifiedTime());
      }
    } catch (NoSuchFileException e) {
      // It is refused below, like a pipe, which would never answer.
    }
    throw new PsaException(
        Status.DOES_NOT_EXIST,
        "There is no such file. Put it there; if it has moved, write the reference anew with 'psa"
            + " reference', and if it is lost, run 'psa recover --keystore FILE'.");
  }
}
