package io.psa4j.cli.common;

import io.psa4j.PsaException;
import io.psa4j.admin.KeyStoreFile;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import io.psa4j.keys.StoreContents;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** A subcommand that works on the live store or on a key store file. */
public abstract class StoreCommand extends Subcommand {
  @Option(
      names = {"-y", "--yes"},
      order = 97,
      description = "Do not ask before destroying anything.")
  private boolean confirmed;

  public abstract void run() throws IOException, PsaException;

  @Override
  public final Integer call() throws IOException, PsaException {
    run();
    return CommandLine.ExitCode.OK;
  }

  public final void confirm(String consequence) throws IOException, PsaException {
    if (!confirmed) {
      terminal().confirm(consequence);
    }
  }

  public final void note(String line) {
    terminal().err().println(Text.printable(line));
  }

  /** Returns the live store's password. It asks for none of a store that was never made. */
  public final Password livePassword() throws IOException, PsaException {
    live().requireMade();
    return terminal().rootPassword(settings(), Password.VARIABLE, /* isNew= */ false);
  }

  /** Returns the password for a live store that is about to be made. */
  public final Password newPassword() throws IOException, PsaException {
    return terminal().rootPassword(settings(), Password.VARIABLE, /* isNew= */ true);
  }

  public final PsaStore open() throws IOException, PsaException {
    try (Password password = livePassword()) {
      return PsaStore.openExisting(settings(), password.chars());
    }
  }

  public final PsaStore openOrCreate() throws IOException, PsaException {
    try (Password password =
        terminal()
            .rootPassword(
                settings(), Password.VARIABLE, /* isNew= */ !PsaStore.exists(settings()))) {
      return PsaStore.open(settings(), password.chars());
    }
  }

  public final KeyStoreFile keyStoreFile(Path file) throws PsaException {
    return KeyStoreFile.at(file, settings());
  }

  public final Password filePassword(Path file) throws IOException, PsaException {
    return terminal().password("Password for " + Text.quote(file));
  }

  /** Like {@link #filePassword}, but what is no key store file is refused first. */
  public final Password passwordOfExisting(Path file) throws IOException, PsaException {
    keyStoreFile(file).checkReadable();
    return filePassword(file);
  }

  public static String summary(StoreContents contents) {
    return count(contents.keys(), "key")
        + ", "
        + contents.entries()
        + " KeyStore "
        + (contents.entries() == 1 ? "entry" : "entries")
        + ", "
        + count(contents.objects(), "stored object")
        + (contents.retired() > 0 ? ", " + contents.retired() + " retired" : "");
  }
}
