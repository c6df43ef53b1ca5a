package io.psa4j.cli.keytool;

import io.psa4j.PsaException;
import io.psa4j.Status;
import io.psa4j.cli.common.Subcommand;
import io.psa4j.cli.common.Terminal;
import io.psa4j.internal.operator.FileAnchorTool;
import io.psa4j.internal.operator.LiveStoreTool;
import io.psa4j.internal.operator.OwnFiles;
import io.psa4j.internal.operator.Password;
import io.psa4j.internal.text.Text;
import io.psa4j.its.PsaStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "keytool",
    description = {
      "Run the JDK's keytool with the provider loaded.",
      "Without -storetype, a new file is of the type PSA, and no -keystore, or NONE, is the live"
          + " store. PSA_PASSWORD stands in for -storepass."
    },
    footer =
        "%nExample: psa keytool -genkeypair -keystore server.psa -alias server \\%n"
            + "           -keyalg EC -dname CN=localhost")
public final class KeytoolCommand extends Subcommand {
  private static final String FILE_TYPE = "PSA";
  private static final String LIVE_TYPE = "PSA-ITS";
  private static final String NONE = "NONE";

  @Parameters(paramLabel = "ARGUMENT", description = "keytool's command and options.")
  private List<String> words = new ArrayList<>();

  /** Passwords reach keytool here, because other users can read a command line. */
  private final Map<String, String> environment = new HashMap<>();

  @Override
  public Integer call() throws IOException, PsaException {
    // Read here first, because keytool reports a provider that fails to load as not found.
    FileAnchorTool files = new FileAnchorTool(settings());
    if (words.stream().anyMatch(word -> word.contains("\ufffd"))) {
      // keytool would get a question mark for each, in a password too.
      throw new PsaException(
          Status.INVALID_ARGUMENT,
          "An argument has characters that could not be decoded. Run with a UTF-8 locale, such as"
              + " LC_ALL=C.UTF-8.");
    }
    KeytoolArguments given = new KeytoolArguments(words);
    if (!given.usesStore()) {
      return run(List.of());
    }
    String keystore = given.keystore();
    Stream.of(given.source(), keystore)
        .filter(name -> name != null && OwnFiles.hasReferences(Path.of(name)))
        .forEach(
            name ->
                terminal()
                    .err()
                    .println(
                        Text.quote(name)
                            + " has references, which keytool shows as private keys. They hold no"
                            + " key, and no copy of them is a backup."));
    Path file = keystore == null || keystore.equals(NONE) ? null : Path.of(keystore);
    if (file == null) {
      return run(defaults(given, null));
    }
    return files.supervise(file, given.changesStore(), () -> run(defaults(given, file)));
  }

  private int run(List<String> defaults) throws IOException {
    List<String> arguments = new ArrayList<>(defaults);
    arguments.addAll(words);
    ProcessBuilder keytool = Keytool.process(settingsFile(), arguments).inheritIO();
    keytool.environment().putAll(environment);
    return keytool.start().onExit().join().exitValue();
  }

  /** Returns the options to add, which are none for a store of another provider. */
  private List<String> defaults(KeytoolArguments given, @Nullable Path file)
      throws IOException, PsaException {
    String type = storeType(given, file);
    if (type == null) {
      return List.of();
    }
    List<String> added = new ArrayList<>();
    if (given.storeType() == null) {
      added.addAll(List.of("-storetype", type));
    }
    boolean live = type.equals(LIVE_TYPE);
    if (!live && file != null && given.changesStore()) {
      OwnFiles.checkRoomFor(file);
    }
    if (live && given.keystore() == null) {
      added.addAll(List.of("-keystore", NONE));
    }
    if (live && !given.createsStore()) {
      // Otherwise -list would create one, under whatever password was typed.
      live().requireMade();
    }
    boolean newFile = file != null && !Files.exists(file);
    if (live && !LiveStoreTool.hasPassword(settings()) && !LiveStoreTool.hasPin(settings())) {
      // keytool insists on a password, which this root key ignores.
      added.addAll(given.hasStorePassword() ? List.of() : List.of("-storepass", "unused"));
    } else if (given.createsStore() || !newFile) {
      added.addAll(
          passwords(
              given,
              live
                  ? LiveStoreTool.hasPassword(settings()) && !PsaStore.exists(settings())
                  : newFile));
    }
    if (live && file != null && newFile && given.createsStore() && !given.hasStorePassword()) {
      // keytool hands over a prompted password before the command only if the file exists.
      OwnFiles.writePlaceholder(file);
    }
    if (given.makesKey() && !given.has("-keypass", "-protected")) {
      // The store ignores key passwords, but keytool would stop and ask for one.
      added.addAll(List.of("-keypass", "unused"));
    }
    return added;
  }

  /**
   * Asks in keytool's place on a terminal. keytool's own prompt takes each byte for a character, so
   * a password outside ASCII would seal a store that no other program opens.
   */
  private List<String> passwords(KeytoolArguments given, boolean newStore)
      throws IOException, PsaException {
    List<String> added = new ArrayList<>();
    Terminal terminal = terminal();
    if (!given.hasStorePassword()) {
      if (terminal.variable(Password.VARIABLE) != null) {
        added.addAll(List.of("-storepass:env", Password.VARIABLE));
      } else if (terminal.input().isTyped()) {
        char[] typed =
            newStore
                ? terminal.askTwice("New store password", Password.VARIABLE)
                : terminal.ask("Store password", Password.VARIABLE);
        added.addAll(pass("-storepass", Password.VARIABLE, typed));
      }
    }
    if (given.has("-storepasswd") && !given.has("-new") && terminal.input().isTyped()) {
      String variable = Terminal.NEW_PASSWORD_VARIABLE;
      added.addAll(pass("-new", variable, terminal.askTwice("New store password", variable)));
    }
    return added;
  }

  private List<String> pass(String option, String variable, char[] password) throws PsaException {
    environment.put(variable, new String(password));
    // Refuses one that the locale could not decode, and wipes the array.
    new Password(password).close();
    return List.of(option + ":env", variable);
  }

  /** Returns which of psa4j's types the store is of, or null for any other. */
  private static @Nullable String storeType(KeytoolArguments given, @Nullable Path file)
      throws IOException, PsaException {
    String stated = given.storeType();
    if (stated != null && !stated.equalsIgnoreCase(FILE_TYPE)) {
      return stated.equalsIgnoreCase(LIVE_TYPE) ? LIVE_TYPE : null;
    }
    OwnFiles.Kind kind =
        file != null && Files.isRegularFile(file) ? kindOf(file) : OwnFiles.Kind.FOREIGN;
    if (stated != null) {
      return FILE_TYPE;
    }
    if (file == null) {
      // keytool's own default is a PKCS12 file, from which every key can be read.
      return given.keystore() == null && given.has("-cacerts", "-conf") ? null : LIVE_TYPE;
    }
    if (kind == OwnFiles.Kind.PLACEHOLDER) {
      return LIVE_TYPE;
    }
    // For a backup or a log, the provider can say what it is; keytool cannot.
    return kind != OwnFiles.Kind.FOREIGN || !Files.exists(file) ? FILE_TYPE : null;
  }

  /** Refuses what a crash leaves of a file, of which keytool says only that it is empty. */
  private static OwnFiles.Kind kindOf(Path file) throws IOException, PsaException {
    OwnFiles.Kind kind = OwnFiles.kindOf(file);
    if (kind == OwnFiles.Kind.BLANK) {
      throw new PsaException(
          Status.DATA_CORRUPT,
          Text.quote(file)
              + " is empty or damaged. If it was a key store file, run 'psa recover --keystore"
              + " FILE' to bring back the last saved copy; if not, delete it.");
    }
    return kind;
  }
}
