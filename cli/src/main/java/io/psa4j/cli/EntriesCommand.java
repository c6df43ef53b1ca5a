package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.core.Aliases;
import io.psa4j.internal.core.Keyring;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.platform.DurableFiles;
import io.psa4j.internal.platform.LocalDisk;
import io.psa4j.internal.platform.PasswordRoot;
import io.psa4j.internal.platform.Root;
import io.psa4j.internal.store.LiveStores;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.Site;
import io.psa4j.internal.text.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** A subcommand that changes the entries of the live store or of a key store file. */
abstract class EntriesCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      order = 0,
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  /** Makes one commit, or none. */
  interface Change<T> {
    T apply(Aliases entries) throws IOException, PsaException;
  }

  /** Brings an alias to the form in which it is stored. */
  static final class Alias implements ITypeConverter<String> {
    @Override
    public String convert(String alias) {
      if (alias.isBlank() || alias.contains("\ufffd")) {
        throw new TypeConversionException(
            alias.isBlank() ? "It is empty. Give a name." : Main.UNDECODED);
      }
      return Aliases.normalize(alias);
    }
  }

  /** Reads a key's id as {@code psa list} prints it, in a table or in JSON. */
  static final class KeyId implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      try {
        int id = Integer.decode(text);
        if (id > 0) {
          return id;
        }
      } catch (NumberFormatException e) {
        // It is refused below, as 0 is.
      }
      throw new TypeConversionException(
          Text.quote(text) + " is not a key's id. 'psa list --retired' shows them.");
    }
  }

  /** Names the store in a sentence. */
  final String target() {
    return file == null ? "the live store" : Text.quote(file);
  }

  final void note(String line) {
    terminal().err().println(Text.printable(line));
  }

  /** Applies a change, durably. A store that is not there is made only if {@code create}. */
  final <T> T change(boolean create, Change<T> change) throws IOException, PsaException {
    if (file != null) {
      return changeFile(file, create, change);
    }
    boolean isNew = create && Site.live(platform()).isVacant();
    try (Root root = isNew ? newRoot() : liveRoot();
        SealedStore store = LiveStores.openOrCreate(platform(), root)) {
      return change.apply(new Aliases(new Keyring(store, settings().clientId())));
    }
  }

  private <T> T changeFile(Path path, boolean create, Change<T> change)
      throws IOException, PsaException {
    boolean isNew = create && !Files.exists(path);
    if (!isNew) {
      // What is no key store file is refused before a password is asked for.
      read(path);
    }
    Path real = LocalDisk.INSTANCE.canonical(path);
    checkWritable(path, real);
    FileTracker tracker = tracker();
    try (PasswordRoot password =
        isNew
            ? terminal().newPassword("New password for " + Text.quote(path))
            : filePassword(path)) {
      return tracker.exclusively(
          real,
          () -> {
            // Another command may have made or changed the file while this one waited.
            SealedFile sealed =
                isNew && !Files.exists(real)
                    ? SealedFile.create(tracker)
                    : SealedFile.open(tracker, read(path), path.toString(), password);
            try (SealedStore contents = sealed.contents()) {
              Object before = contents.read(view -> view.head());
              T result =
                  change.apply(new Aliases(new Keyring(contents, Settings.DEFAULT_CLIENT_ID)));
              if (!before.equals(contents.read(view -> view.head()))) {
                save(sealed, real, password);
              }
              return result;
            }
          });
    }
  }

  private static void checkWritable(Path path, Path real) throws PsaException {
    Path directory = real.resolveSibling("");
    if (!Files.isDirectory(directory)) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "The directory of "
              + Text.quote(path)
              + " does not exist. Create it, or check the path.");
    }
    if (!Files.isWritable(directory) || (Files.exists(real) && !Files.isWritable(real))) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          Text.quote(path) + " or its directory is read-only. Check their permissions.");
    }
  }

  /** The anchor gets its copy, then a draft takes the file's place, so no crash leaves half. */
  private static void save(SealedFile sealed, Path file, PasswordRoot password)
      throws IOException, PsaException {
    Optional<?> loaded = sealed.head();
    try {
      DurableFiles.replace(LocalDisk.INSTANCE, file, out -> sealed.saveUnder(password, out));
    } catch (IOException e) {
      if (loaded.equals(sealed.head())) {
        throw DurableFiles.failure("the key store file " + Text.quote(file), e);
      }
      throw new PsaException(
          Status.STORAGE_FAILURE,
          "The anchor has the change, but %s could not be written (%s). Mend that, then run 'psa recover --keystore FILE'."
              .formatted(Text.quote(file), Text.describe(e)),
          e);
    }
  }

  final boolean keepsWhatIsReplaced() throws IOException, PsaException {
    return !settings().retention().isZero() && (file == null || settings().keepsRecoveryCopy());
  }
}
