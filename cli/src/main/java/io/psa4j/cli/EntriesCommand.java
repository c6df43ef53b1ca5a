package io.psa4j.cli;

import static java.util.Objects.requireNonNull;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.file.FileTracker;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.file.TrackedFiles;
import io.psa4j.internal.key.Aliases;
import io.psa4j.internal.keyring.StoredAliases;
import io.psa4j.internal.keyring.StoredKeyring;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.store.SealedStore;
import io.psa4j.internal.store.transaction.View;
import io.psa4j.internal.text.Text;
import io.psa4j.internal.wiring.LiveStores;
import io.psa4j.spi.Anchor;
import java.io.IOException;
import java.nio.file.Path;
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
    T apply(StoredAliases entries) throws IOException, PsaException;
  }

  interface FileWork<T> {
    T run(OpenedFile file) throws IOException, PsaException;
  }

  /** A key store file that is about to be changed, with the state in which it was read. */
  record OpenedFile(SealedFile sealed, Path path, PasswordRoot password, Anchor.Head read) {
    StoredAliases entries() {
      return new StoredAliases(new StoredKeyring(sealed.contents(), Settings.DEFAULT_CLIENT_ID));
    }

    void saveIfChanged() throws PsaException {
      if (!read.equals(sealed.contents().read(View::head))) {
        sealed.saveTo(path, password);
      }
    }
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

  final boolean isFile() {
    return file != null;
  }

  final boolean keepsWhatIsReplaced() throws IOException, PsaException {
    return !settings().retention().isZero() && (file == null || settings().keepsRecoveryCopy());
  }

  /** Applies a change, durably. A store that is not there is made only if {@code create}. */
  final <T> T change(boolean create, Change<T> change) throws IOException, PsaException {
    if (file != null) {
      return withFile(
          create,
          opened -> {
            T result = change.apply(opened.entries());
            opened.saveIfChanged();
            return result;
          });
    }
    boolean isNew = create && wiring().opener().isVacant();
    try (ClosableRootKey root = isNew ? newRoot() : liveRoot();
        SealedStore store = LiveStores.openOrCreate(wiring(), root)) {
      return change.apply(new StoredAliases(new StoredKeyring(store, settings().clientId())));
    }
  }

  /** Works on the file that {@code --keystore} names, while no other command writes it. */
  final <T> T withFile(boolean create, FileWork<T> work) throws IOException, PsaException {
    Path path = requireNonNull(file);
    boolean isNew = create && !disk().exists(path);
    if (!isNew) {
      // What is no key store file is refused before a password is asked for.
      read(path);
    }
    Path real = disk().canonical(path);
    checkWritable(path, real);
    FileTracker tracker = tracker();
    try (PasswordRoot password =
        isNew
            ? terminal().newPassword("New password for " + Text.quote(path))
            : filePassword(path)) {
      return new TrackedFiles(tracker)
          .exclusively(
              real,
              () -> {
                // Another command may have made or changed the file while this one waited.
                SealedFile sealed =
                    isNew && !disk().exists(real)
                        ? SealedFile.create(tracker)
                        : SealedFile.open(tracker, read(path), path.toString(), password);
                try (SealedStore contents = sealed.contents()) {
                  return work.run(
                      new OpenedFile(sealed, real, password, contents.read(View::head)));
                }
              });
    }
  }

  private void checkWritable(Path path, Path real) throws IOException, PsaException {
    Path directory = real.resolveSibling("");
    if (!disk().exists(directory) || disk().isRegularFile(directory)) {
      throw new PsaException(
          Status.DOES_NOT_EXIST,
          "The directory of "
              + Text.quote(path)
              + " does not exist. Create it, or check the path.");
    }
    if (!disk().isWritable(directory) || (disk().exists(real) && !disk().isWritable(real))) {
      throw new PsaException(
          Status.STORAGE_FAILURE,
          Text.quote(path) + " or its directory is read-only. Check their permissions.");
    }
  }
}
