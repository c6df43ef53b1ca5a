package io.psa4j.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.root.ClosableRootKey;
import io.psa4j.internal.root.PasswordRoot;
import io.psa4j.internal.root.RootKind;
import io.psa4j.internal.wiring.Host;
import io.psa4j.internal.wiring.RootKeys;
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
record Terminal(
    PrintWriter out, PrintWriter err, Input input, Map<String, String> environment, Host host) {
  static final String NEW_PASSWORD_VARIABLE = "PSA_NEW_PASSWORD";
  static final String BACKUP_PASSWORD_VARIABLE = "PSA_BACKUP_PASSWORD";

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
        System.getenv(),
        Host.LOCAL);
  }

  /** Returns the password in a variable, or null if it is not set. */
  char @Nullable [] variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value.toCharArray();
  }

  /** Returns the password in {@code PSA_PASSWORD}, or asks for it. */
  PasswordRoot password(String what) throws IOException, PsaException {
    return root(secret(what, PasswordRoot.VARIABLE, false));
  }

  /** Like {@link #password}, but a typed one is asked for twice: a slip would lock the store. */
  PasswordRoot newPassword(String what) throws IOException, PsaException {
    return root(secret(what, PasswordRoot.VARIABLE, true));
  }

  /**
   * Returns the root key that the settings name, with its password or PIN from a variable or the
   * user.
   */
  ClosableRootKey root(Settings settings, String variable, boolean isNew)
      throws IOException, PsaException {
    char[] secret =
        switch (RootKeys.kind(settings)) {
          case PASSWORD -> secret(isNew ? "New store password" : "Store password", variable, isNew);
          case PKCS11 -> secret("Token PIN", variable, false);
          default -> new char[0];
        };
    try {
      return RootKeys.of(settings, secret);
    } finally {
      Arrays.fill(secret, '\0');
    }
  }

  /**
   * Returns a backup's password. {@code PSA_PASSWORD} stands in for it unless that is a token's
   * PIN.
   */
  PasswordRoot backupPassword(Settings settings, boolean isNew) throws IOException, PsaException {
    boolean own =
        variable(BACKUP_PASSWORD_VARIABLE) != null
            || variable(PasswordRoot.VARIABLE) == null
            || RootKeys.kind(settings) == RootKind.PKCS11;
    return root(
        secret(
            isNew ? "New backup password" : "Backup password",
            own ? BACKUP_PASSWORD_VARIABLE : PasswordRoot.VARIABLE,
            isNew));
  }

  private char[] secret(String what, String variable, boolean isNew)
      throws IOException, PsaException {
    char[] given = variable(variable);
    return given != null
        ? given
        : isNew && input.isTyped() ? askTwice(what, variable) : ask(what, variable);
  }

  char[] askTwice(String what, String variable) throws IOException, PsaException {
    char[] first = ask(what, variable);
    char[] second = ask("The same again", variable);
    boolean same = Arrays.equals(first, second);
    Arrays.fill(second, '\0');
    if (!same) {
      Arrays.fill(first, '\0');
      throw new PsaException(
          Status.INVALID_ARGUMENT, "The two passwords differ. Nothing was changed; try again.");
    }
    return first;
  }

  PasswordRoot root(char[] password) throws PsaException {
    try {
      return host.password(password);
    } finally {
      Arrays.fill(password, '\0');
    }
  }

  /** Asks for a password that the variable could have given. */
  char[] ask(String what, String variable) throws IOException, PsaException {
    char[] password = input.secret(what + ": ");
    if (password == null || password.length == 0) {
      throw new PsaException(
          Status.INVALID_ARGUMENT, "No password was given. Type it, or set " + variable + ".");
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
