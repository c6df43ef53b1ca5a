package io.psa4j.cli.entries;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.admin.Entries;
import io.psa4j.admin.RetiredEntries;
import io.psa4j.cli.common.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Option;

/** The option for the kept copies of a file whose password was changed on another machine. */
final class EarlierPasswords {
  @Option(
      names = "--earlier-password",
      order = 10,
      description =
          "With --keystore: ask for a password that the file had before it was given another"
              + " elsewhere. Repeat it for several.")
  private boolean[] wanted = {};

  /** Returns the retired entries, and says if some kept copies of a file stay closed. */
  RetiredEntries retired(Entries entries, boolean isFile, Terminal terminal)
      throws IOException, PsaException {
    List<char[]> passwords = new ArrayList<>();
    try {
      while (isFile && passwords.size() < wanted.length) {
        char[] typed = terminal.input().secret("Earlier password: ");
        if (typed == null || typed.length == 0) {
          throw new PsaException(
              Status.INVALID_ARGUMENT,
              "No earlier password was given. Type it, or leave --earlier-password out.");
        }
        passwords.add(typed);
      }
      RetiredEntries retired = entries.retired(passwords.toArray(char[][]::new));
      int closed = retired.unreadableCopies();
      if (closed > 0) {
        terminal
            .err()
            .println(
                "Left out: %s that this password alone does not open. Add --earlier-password; 'psa forget' erases every copy."
                    .formatted(closed + (closed == 1 ? " kept copy" : " kept copies")));
      }
      return retired;
    } finally {
      passwords.forEach(password -> Arrays.fill(password, '\0'));
    }
  }
}
