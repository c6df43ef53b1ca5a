package io.psa4j.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.internal.platform.PasswordRoot;
import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The user's side of a command: results go to {@code out}, questions and errors to {@code err}. */
record Terminal(PrintWriter out, PrintWriter err, Input input, Map<String, String> environment) {
  @SuppressWarnings("SystemConsoleNull")
  static Terminal ofProcess() {
    Console console = System.console();
    // Without a terminal there is only the locale, and an ASCII one usually means that none is set.
    Charset local = Charset.forName(System.getProperty("native.encoding", "UTF-8"));
    Charset charset = console != null ? console.charset() : local.equals(US_ASCII) ? UTF_8 : local;
    PrintWriter err = new PrintWriter(System.err, true, charset);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, charset));
    return new Terminal(
        new PrintWriter(System.out, true, charset),
        err,
        console != null
            ? new Input.OfConsole(console, err)
            : new StandardInput(new Input.OfStream(in, err)),
        System.getenv());
  }

  /** Returns the password in a variable, or null if it is not set. */
  char @Nullable [] variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value.toCharArray();
  }

  /** Returns the password in {@code PSA_PASSWORD}, or asks for it. */
  PasswordRoot password(String what) throws IOException, PsaException {
    char[] given = variable(PasswordRoot.VARIABLE);
    return root(given != null ? given : ask(what));
  }

  /** Like {@link #password}, but a typed one is asked for twice: a slip would lock the store. */
  PasswordRoot newPassword(String what) throws IOException, PsaException {
    char[] given = variable(PasswordRoot.VARIABLE);
    return root(given != null ? given : input.isTyped() ? askTwice(what) : ask(what));
  }

  char[] askTwice(String what) throws IOException, PsaException {
    char[] first = ask(what);
    char[] second = ask("The same again");
    boolean same = Arrays.equals(first, second);
    Arrays.fill(second, '\0');
    if (!same) {
      Arrays.fill(first, '\0');
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The two passwords differ. Nothing was changed; try again.");
    }
    return first;
  }

  static PasswordRoot root(char[] password) throws PsaException {
    try {
      return PasswordRoot.of(password);
    } finally {
      Arrays.fill(password, '\0');
    }
  }

  char[] ask(String what) throws IOException, PsaException {
    char[] password = input.secret(what + ": ");
    if (password == null || password.length == 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "No password was given. Type it, or set PSA_PASSWORD.");
    }
    return password;
  }

  /** Returns only if the user agrees to a consequence. */
  void confirm(String consequence) throws IOException, PsaException {
    String answer = input.line(consequence + " Type 'yes' to go on: ");
    if (answer == null || !List.of("yes", "y").contains(answer.strip().toLowerCase(Locale.ROOT))) {
      throw new PsaException(
          Status.NOT_PERMITTED,
          "Not confirmed, so nothing was changed. Answer 'yes', or pass --yes.");
    }
  }
}
