package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.admin.Entries;
import io.psa4j.admin.KeyStoreFile;
import io.psa4j.admin.ReferenceFile;
import io.psa4j.cli.common.StoreCommand;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** A subcommand that works on the entries of the live store or of a key store file. */
abstract class EntriesCommand extends StoreCommand {
  @Option(
      names = "--keystore",
      paramLabel = "FILE",
      order = 0,
      description = "A PSA file, in place of the live store.")
  private @Nullable Path file;

  /** Brings an alias to lower case, in which it is stored and shown. */
  static final class Alias implements ITypeConverter<String> {
    @Override
    public String convert(String alias) {
      if (alias.isBlank() || alias.contains("\ufffd")) {
        throw new TypeConversionException(
            alias.isBlank() ? "It is empty. Give a name." : Terminal.UNDECODED);
      }
      return alias.toLowerCase(Locale.ROOT);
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

  /** Returns whether there is a store yet. */
  final boolean storeExists() throws IOException, PsaException {
    return file == null ? PsaStore.exists(settings()) : keyStoreFile(file).exists();
  }

  final <T> T read(KeyStoreFile.Work<T> work) throws IOException, PsaException {
    if (file == null) {
      return change(/* create= */ false, work);
    }
    try (Password password = passwordOfExisting(file)) {
      return keyStoreFile(file).read(password.chars(), work);
    }
  }

  final @Nullable Path file() {
    return file;
  }

  final ReferenceFile referenceFile(Path path) throws PsaException {
    return ReferenceFile.at(path, settings())
        .withPassword(Password.ofReferences(terminal().environment()));
  }

  /** Runs work on the entries. A store that is not there is made only if {@code create}. */
  final <T> T change(boolean create, KeyStoreFile.Work<T> work) throws IOException, PsaException {
    if (file == null) {
      try (PsaStore store = create ? openOrCreate() : open()) {
        return work.run(Entries.of(store));
      }
    }
    KeyStoreFile target = keyStoreFile(file);
    boolean isNew = create && !target.exists();
    if (!isNew) {
      target.checkReadable();
    }
    target.checkWritable();
    try (Password password =
        isNew
            ? terminal().newPassword("New password for " + Text.quote(file))
            : filePassword(file)) {
      return isNew
          ? target.editOrCreate(password.chars(), work)
          : target.edit(password.chars(), work);
    }
  }
}
