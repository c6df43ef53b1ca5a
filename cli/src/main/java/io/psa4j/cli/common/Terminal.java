package io.psa4j.cli.common;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.psa4j.PsaException;
import io.psa4j.Settings;
import io.psa4j.Status;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.Password;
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
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/**
 * The user's side of a command: results go to {@code out}, questions and errors to {@code err}.
 *
 * @param machine puts the settings on a simulated machine, in tests
 */
public record Terminal(
    PrintWriter out,
    PrintWriter err,
    Input input,
    Map<String, String> environment,
    UnaryOperator<Settings> machine) {
  /** The JVM makes U+FFFD of every byte of an argument that the locale cannot decode. */
  public static final String UNDECODED =
      "It has characters that could not be decoded. Run with a UTF-8 locale, such as"
          + " LC_ALL=C.UTF-8.";

  public static final String NEW_PASSWORD_VARIABLE = "PSA_NEW_PASSWORD";
  public static final String BACKUP_PASSWORD_VARIABLE = "PSA_BACKUP_PASSWORD";

  /** The root command, which has the terminal of all the others. */
  public interface Owner {
    Terminal terminal();
  }

  public static Terminal of(CommandSpec command) {
    return ((Owner) command.root().userObject()).terminal();
  }

  @SuppressWarnings("SystemConsoleNull")
  public static Terminal ofProcess() {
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
        UnaryOperator.identity());
  }

  /** Returns the password in a variable, or null if it is not set. */
  public char @Nullable [] variable(String name) {
    String value = environment.get(name);
    return value == null || value.isEmpty() ? null : value.toCharArray();
  }

  /** Returns the password in {@code PSA_PASSWORD}, or asks for it. */
  Password password(String what) throws IOException, PsaException {
    return new Password(secret(what, Password.VARIABLE, false));
  }

  /** Like {@link #password}, but a typed one is asked for twice: a slip would lock the store. */
  public Password newPassword(String what) throws IOException, PsaException {
    return new Password(secret(what, Password.VARIABLE, true));
  }

  /**
   * Returns the password or PIN of the root key that the settings name, from a variable or the
   * user.
   */
  public Password rootPassword(Settings settings, String variable, boolean isNew)
      throws IOException, PsaException {
    if (LiveStoreTool.hasPassword(settings)) {
      return new Password(secret(isNew ? "New store password" : "Store password", variable, isNew));
    }
    return new Password(
        LiveStoreTool.hasPin(settings) ? secret("Token PIN", variable, false) : new char[0]);
  }

  /**
   * Returns a backup's password. {@code PSA_PASSWORD} stands in for it unless that is a token's
   * PIN.
   */
  public Password backupPassword(Settings settings, boolean isNew)
      throws IOException, PsaException {
    boolean own =
        variable(BACKUP_PASSWORD_VARIABLE) != null
            || variable(Password.VARIABLE) == null
            || LiveStoreTool.hasPin(settings);
    return new Password(
        secret(
            isNew ? "New backup password" : "Backup password",
            own ? BACKUP_PASSWORD_VARIABLE : Password.VARIABLE,
            isNew));
  }

  private char[] secret(String what, String variable, boolean isNew)
      throws IOException, PsaException {
    char[] given = variable(variable);
    return given != null
        ? given
        : isNew && input.isTyped() ? askTwice(what, variable) : ask(what, variable);
  }

  public char[] askTwice(String what, String variable) throws IOException, PsaException {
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

  /** Asks for a password that the variable could have given. */
  public char[] ask(String what, String variable) throws IOException, PsaException {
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
