package io.psa4j.internal.jca.keystore;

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
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key store file that references lead to. It is read again when it has changed. A version that
 * does not open, such as one that keytool is just writing, leaves the loaded one in use.
 */
final class ReferencedFile {
  /** While the file stays as it is, a kept copy can lose a key, and a refusal its cause. */
  private static final Duration RECHECK = Duration.ofSeconds(1);

  private record Stamp(@Nullable Object inode, long size, FileTime modified) {}

  private record Found(JcaEntries.Parsed entry, Instant until) {}

  private final Stores stores;
  private final Unlocks unlocks;
  private final String location;
  private final Map<KeyReference, Found> found = new HashMap<>();
  private volatile @Nullable SealedFile file;
  private @Nullable Stamp loaded;
  private @Nullable Stamp tried;
  private Instant triedAt = Instant.EPOCH;
  private @Nullable PsaException trouble;

  ReferencedFile(Stores stores, Unlocks unlocks, String location) {
    this.stores = stores;
    this.unlocks = unlocks;
    this.location = location;
  }

  boolean isOpen() {
    return file != null;
  }

  synchronized JcaEntries.Parsed resolve(KeyReference reference) throws IOException, PsaException {
    Instant now = stores.host.clock().instant();
    SealedFile current = current(now);
    Found known = found.get(reference);
    if (known == null || !now.isBefore(known.until())) {
      found.remove(reference);
      known = find(current, reference, now);
      found.put(reference, known);
    }
    return known.entry();
  }

  private Found find(SealedFile current, KeyReference reference, Instant now) throws PsaException {
    try {
      Aliases.Entry entry =
          new StoredKeyring(current.contents(), Settings.DEFAULT_CLIENT_ID).resolve(reference);
      return new Found(new JcaEntries.Parsed(reference.alias(), entry), Instant.MAX);
    } catch (PsaException missing) {
      Aliases.Entry former =
          missing.status() == Status.INVALID_HANDLE
              ? ReferencedKeys.formerly(current, reference, now)
              : null;
      if (former == null) {
        throw trouble != null ? trouble : missing;
      }
      return new Found(new JcaEntries.Parsed(reference.alias(), former), now.plus(RECHECK));
    }
  }

  private SealedFile current(Instant now) throws IOException, PsaException {
    Path path = path();
    Stamp stamp = stamp(path);
    SealedFile earlier = file;
    boolean failedJustNow =
        stamp.equals(tried) && Duration.between(triedAt, now).abs().compareTo(RECHECK) < 0;
    if (earlier != null && (stamp.equals(loaded) || failedJustNow)) {
      return earlier;
    }
    boolean isNew = !stamp.equals(tried);
    if (isNew) {
      unlocks.forget();
    }
    tried = stamp;
    triedAt = now;
    try {
      SealedFile opened = open(path, earlier);
      file = opened;
      loaded = stamp;
      trouble = null;
      found.clear();
      return opened;
    } catch (PsaException e) {
      if (earlier == null) {
        throw e;
      }
      trouble = e;
      if (isNew) {
        System.getLogger("io.psa4j")
            .log(
                System.Logger.Level.WARNING,
                "References go on with the version of the file that was loaded before. "
                    + e.getMessage());
      }
      return earlier;
    }
  }

  private SealedFile open(Path path, @Nullable SealedFile earlier) throws PsaException {
    try {
      byte[] bytes = SealedFile.read(stores.host.disk(), path);
      return unlocks.run(
          password -> {
            Unlocks.requirePassword(password);
            try (PasswordRoot root = stores.host.password(password)) {
              return earlier == null
                  ? SealedFile.open(stores.tracker(), bytes, location, root)
                  : earlier.openAnother(bytes, location, root);
            }
          });
    } catch (IOException e) {
      throw IoFailures.explain("the key store file " + Text.quote(location), e);
    }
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
