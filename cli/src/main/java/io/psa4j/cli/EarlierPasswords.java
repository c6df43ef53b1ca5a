package io.psa4j.cli;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.file.SealedFile;
import io.psa4j.internal.keyring.FormerEntries;
import io.psa4j.internal.root.PasswordRoot;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option for the kept copies of a file whose password was changed on another machine. */
final class EarlierPasswords implements AutoCloseable {
  @Option(
      names = "--earlier-password",
      order = 10,
      description =
          "With --keystore: ask for a password that the file had before it was given another"
              + " elsewhere. Repeat it for several.")
  private boolean[] wanted = {};

  private final List<PasswordRoot> passwords = new ArrayList<>();

  /** Reads the kept copies of a file, and says if some stay closed. */
  FormerEntries read(SealedFile file, Terminal terminal) throws IOException, PsaException {
    while (passwords.size() < wanted.length) {
      char[] typed = terminal.input().secret("Earlier password: ");
      if (typed == null || typed.length == 0) {
        throw new PsaException(
            Status.INVALID_ARGUMENT,
            "No earlier password was given. Type it, or leave --earlier-password out.");
      }
      passwords.add(terminal.root(typed));
    }
    FormerEntries entries = new FormerEntries(file, passwords);
    if (entries.closedCopies() > 0) {
      terminal
          .err()
          .println(
              "Left out: %s that this password alone does not open. Add --earlier-password; 'psa forget' erases every copy."
                  .formatted(
                      entries.closedCopies()
                          + (entries.closedCopies() == 1 ? " kept copy" : " kept copies")));
    }
    return entries;
  }

  @Override
  public void close() {
    passwords.forEach(PasswordRoot::close);
  }
}
